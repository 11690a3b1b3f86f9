//! Such a key is harmless.

use std::marker::PhantomData;

use ctl::stage::{Code, code, letrec};

fn constant<'x>(_x: Code<'x, u8>) -> Code<'static, fn() -> u8> {
    letrec(PhantomData::<&'x ()>, |_, _| code!(|| 1))
}

fn main() {
    let _ = code!(|x: u8| #(constant(x))());
}
