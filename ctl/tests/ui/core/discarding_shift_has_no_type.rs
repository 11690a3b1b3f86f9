// Only a resume says what a shift returns.
fn main() {
    ctl::reset(|p| ctl::shift(p, |_| 0).pow(2));
}
