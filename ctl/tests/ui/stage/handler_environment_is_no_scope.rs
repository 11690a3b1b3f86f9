//! That handlers may borrow for `'e` does not put the variables of `'e` in scope at the point.

use ctl::stage::{Code, code, reset0};

fn close<'e>(x: Code<'e, u8>) -> Code<'static, u8> {
    reset0::<'static, 'e, u8>(|_| x)
}

fn main() {
    let _ = code!(|x: u8| #(close(x)));
}
