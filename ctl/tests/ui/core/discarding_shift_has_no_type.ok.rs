fn main() {
    ctl::reset(|p| ctl::shift::<u32, _>(p, |_| 0).pow(2));
}
