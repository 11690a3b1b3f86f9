//! A callee is generated as written, so it cannot be a local around the quote.

use ctl::stage::code;

fn main() {
    let double = |x: u8| x * 2;
    let _ = code!(double(1));
}
