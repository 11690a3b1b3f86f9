//! The outer quote cannot tell that this string will be quoted, and must not let it take another `x`.

use ctl::stage::code;

macro_rules! show {
    ($format:literal $(, $name:ident)?) => { code!(format!($format)) };
}

fn main() {
    let x = 5_u8;
    let shown = code!(|x: u8| #(show!("{x}")));
    assert_eq!(shown.compile().unwrap()(x + 1), "6");
}
