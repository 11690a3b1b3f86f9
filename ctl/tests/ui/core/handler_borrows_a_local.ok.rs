fn main() {
    let name = String::from("outside");
    ctl::reset(|p| {
        ctl::shift(p, |k| k.resume(()) + name.len());
        0
    });
}
