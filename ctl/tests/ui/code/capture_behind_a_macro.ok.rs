//! A splice that names the variable has it.

use ctl::stage::code;

macro_rules! show {
    ($format:literal $(, $name:ident)?) => { code!(format!($format)) };
}

fn main() {
    let x = 5_u8;
    let shown = code!(|x: u8| #(show!("{x}", x)));
    assert_eq!(shown.compile().unwrap()(x + 1), "6");
}
