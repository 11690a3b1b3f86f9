fn main() {
    let _ = ctl::iter!({ yield 1; });
    let _ = ctl::iter!({ yield 1; });
}
