//! A closure that is a quote of its own has that type.

use ctl::stage::code;

fn apply(f: fn(u8) -> u8) -> u8 {
    f(1)
}

fn main() {
    let _ = code!(apply(#(code!(|x: u8| x))));
}
