// `iter!` has one form.
fn main() {
    let _ = ctl::iter!(s => { yield 1; });
    let _ = ctl::iter!(move { yield 1; });
}
