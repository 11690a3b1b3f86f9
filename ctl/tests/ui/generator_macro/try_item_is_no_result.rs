// The items of a `try` body are `Result`s.
fn main() {
    let items = ctl::generator! { try { yield 1; } };
    assert!(items.eq([Ok::<u8, ()>(1)]));
    let items = ctl::iter! { try { yield 1; } };
    assert!(items.eq([Ok::<u8, ()>(1)]));
}
