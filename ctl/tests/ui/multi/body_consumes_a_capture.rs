// A replay runs the body again.
fn main() {
    let name = String::from("name");
    ctl::multi::reset(move |_| drop(name));
}
