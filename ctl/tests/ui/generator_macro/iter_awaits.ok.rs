fn main() {
    let _ = ctl::iter! { yield async { async { 1 }.await }; };
}
