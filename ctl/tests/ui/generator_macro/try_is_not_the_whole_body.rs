// `try` surrounds the body, and is not one of its statements.
fn main() {
    let _ = ctl::generator! { try { yield Ok::<u8, ()>(1); } yield Ok(2); };
    let _ = ctl::iter! { yield Ok(1); try { yield Ok::<u8, ()>(2); } };
}
