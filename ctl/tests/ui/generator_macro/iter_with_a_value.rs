// The body ends with no value, and has one type of item.
fn main() {
    let _ = ctl::iter! { yield 1; 2 };
    let _ = ctl::iter! { yield 1; return 2; };
    let _ = ctl::iter! { yield 1; yield "2"; };
}
