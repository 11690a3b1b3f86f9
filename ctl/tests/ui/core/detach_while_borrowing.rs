// A detached continuation could be forgotten, with its borrow.
fn main() {
    let name = String::from("name");
    ctl::reset(|p| {
        ctl::shift::<(), _>(p, |k| std::mem::forget(k.detach()));
        println!("{name}");
    });
}
