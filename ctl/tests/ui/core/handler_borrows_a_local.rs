// The resume finishes the body, and its locals with it.
fn main() {
    ctl::reset(|p| {
        let name = String::from("inside");
        ctl::shift(p, |k| k.resume(()) + name.len());
        0
    });
}
