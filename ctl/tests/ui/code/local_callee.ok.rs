//! A quoted closure is called through a splice.

use ctl::stage::code;

fn main() {
    let double = code!(|x: u8| x * 2);
    let _ = code!(#double(1));
}
