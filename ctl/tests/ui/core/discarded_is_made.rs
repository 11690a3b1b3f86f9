// Only a discard makes its payload.
fn main() {
    let _ = ctl::Discarded;
}
