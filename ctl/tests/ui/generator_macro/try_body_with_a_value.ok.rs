fn main() {
    let _ = ctl::iter! { try { yield Ok::<u8, ()>(1); } };
    let _ = ctl::iter! { try { yield Ok::<u8, ()>(1); return Ok(()); } };
}
