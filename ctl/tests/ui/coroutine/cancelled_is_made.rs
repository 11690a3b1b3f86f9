// Only the library says that a body is cancelled.
fn main() {
    let _ = ctl::Generator::new(|out| assert_ne!(out.try_yield(()), Err(ctl::Cancelled)));
}
