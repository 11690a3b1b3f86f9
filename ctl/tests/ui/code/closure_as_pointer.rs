//! A closure inside a quote coerces to a `fn` pointer only where that type is written beside it.

use ctl::stage::code;

fn apply(f: fn(u8) -> u8) -> u8 {
    f(1)
}

fn main() {
    let _ = code!(apply(|x| x));
}
