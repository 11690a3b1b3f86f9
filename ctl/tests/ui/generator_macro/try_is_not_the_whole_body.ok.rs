fn main() {
    let _ = ctl::generator! { try { yield Ok::<u8, ()>(1); yield Ok(2); } };
    let _ = ctl::iter! { try { yield Ok(1); yield Ok::<u8, ()>(2); } };
}
