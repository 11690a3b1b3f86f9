//! The scope of `Code` and `Mut` can shrink.

use ctl::stage::{Code, Cont, Mut, Prompt};

pub fn code_in_type<'a, 'b>(x: Code<'static, &'a u8>) -> Code<'static, &'a u8> {
    x
}

pub fn mut_in_type<'a, 'b>(x: Mut<'static, &'a u8>) -> Mut<'static, &'a u8> {
    x
}

pub fn prompt_in_p<'a, 'b>(x: Prompt<'a, 'static, 'static, u8>) -> Prompt<'a, 'static, 'static, u8> {
    x
}

pub fn prompt_in_g<'a: 'p, 'b: 'p, 'p>(x: Prompt<'p, 'a, 'static, u8>) -> Prompt<'p, 'a, 'static, u8> {
    x
}

pub fn prompt_in_e<'a, 'b>(x: Prompt<'static, 'static, 'a, u8>) -> Prompt<'static, 'static, 'a, u8> {
    x
}

pub fn prompt_in_r<'a, 'b>(x: Prompt<'static, 'static, 'static, &'a u8>) -> Prompt<'static, 'static, 'static, &'a u8> {
    x
}

pub fn cont_in_h<'a, 'b>(x: Cont<'a, 'static, u8, u8>) -> Cont<'a, 'static, u8, u8> {
    x
}

pub fn cont_in_g<'a: 'p, 'b: 'p, 'p>(x: Cont<'p, 'a, u8, u8>) -> Cont<'p, 'a, u8, u8> {
    x
}

pub fn cont_in_a<'a, 'b>(x: Cont<'static, 'static, &'a u8, u8>) -> Cont<'static, 'static, &'a u8, u8> {
    x
}

pub fn cont_in_r<'a, 'b>(x: Cont<'static, 'static, u8, &'a u8>) -> Cont<'static, 'static, u8, &'a u8> {
    x
}

pub fn code_in_scope<'long: 'short, 'short>(x: Code<'long, u8>) -> Code<'short, u8> {
    x
}

pub fn mut_in_scope<'long: 'short, 'short>(x: Mut<'long, u8>) -> Mut<'short, u8> {
    x
}

fn main() {}
