//! They are passed as expressions.

use ctl::stage::code;

fn main() {
    let _ = code!(|x: u8| format!("{x}", x = x));
    let _ = code!(|x: u8, width: usize| println!("{:width$}", x, width = width));
}
