fn main() {
    let items = ctl::generator! { try { yield Ok::<u8, ()>(1); } };
    assert!(items.eq([Ok::<u8, ()>(1)]));
    let items = ctl::iter! { try { yield Ok::<u8, ()>(1); } };
    assert!(items.eq([Ok::<u8, ()>(1)]));
}
