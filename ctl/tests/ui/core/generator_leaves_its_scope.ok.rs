fn main() {
    let _ = ctl::scope(|s| s.generator(|out| out.yield_(1)).count());
}
