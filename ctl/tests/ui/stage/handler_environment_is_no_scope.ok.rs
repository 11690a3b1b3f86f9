//! The variables of `'g` are in scope there.

use ctl::stage::{Code, code, reset0};

fn close<'e>(x: Code<'e, u8>) -> Code<'e, u8> {
    reset0::<'e, 'e, u8>(|_| x)
}

fn main() {
    let _ = code!(|x: u8| #(close(x)));
}
