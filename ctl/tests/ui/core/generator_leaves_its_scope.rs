// The scope discards the generator as it ends.
fn main() {
    let _ = ctl::scope(|s| s.generator(|out| out.yield_(1)));
}
