// `?` converts its error with `From`.
fn main() {
    let _ = ctl::generator! { try { yield Ok::<u8, Box<str>>("1".parse::<u8>()?); } };
}
