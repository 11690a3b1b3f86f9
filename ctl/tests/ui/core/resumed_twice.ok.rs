fn main() {
    ctl::reset(|p| ctl::shift(p, |k| (k.resume(1), 2).0));
}
