// An iterator cannot wait.
fn main() {
    let _ = ctl::iter! { yield async { 1 }.await; };
}
