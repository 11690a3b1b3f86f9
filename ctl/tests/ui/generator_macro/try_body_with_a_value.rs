// A `try` body ends with no value.
fn main() {
    let _ = ctl::iter! { try { yield Ok::<u8, ()>(1); Ok(()) } };
    let _ = ctl::iter! { try { yield Ok::<u8, ()>(1); return; } };
}
