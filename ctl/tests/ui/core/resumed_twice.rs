// A stack is continued once.
fn main() {
    ctl::reset(|p| ctl::shift(p, |k| (k.resume(1), k.resume(2)).0));
}
