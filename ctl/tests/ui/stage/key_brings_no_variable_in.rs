//! A key that mentions a variable's scope does not make that scope outlive the functions'.

use std::marker::PhantomData;

use ctl::stage::{Code, code, letrec};

fn constant<'x>(x: Code<'x, u8>) -> Code<'static, fn() -> u8> {
    letrec(PhantomData::<&'x ()>, |_, _| code!(|| x))
}

fn main() {
    let _ = code!(|x: u8| #(constant(x))());
}
