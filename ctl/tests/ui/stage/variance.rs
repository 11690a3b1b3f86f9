//! Every parameter is invariant, but for the scope of `Code` and `Mut`, which only shrinks.
//! For an invariant one, rustc asks for both `'a: 'b` and `'b: 'a`.

use ctl::stage::{Code, Cont, Mut, Prompt};

pub fn code_in_type<'a, 'b>(x: Code<'static, &'a u8>) -> Code<'static, &'b u8> {
    x
}

pub fn mut_in_type<'a, 'b>(x: Mut<'static, &'a u8>) -> Mut<'static, &'b u8> {
    x
}

pub fn prompt_in_p<'a, 'b>(x: Prompt<'a, 'static, 'static, u8>) -> Prompt<'b, 'static, 'static, u8> {
    x
}

pub fn prompt_in_g<'a: 'p, 'b: 'p, 'p>(x: Prompt<'p, 'a, 'static, u8>) -> Prompt<'p, 'b, 'static, u8> {
    x
}

pub fn prompt_in_e<'a, 'b>(x: Prompt<'static, 'static, 'a, u8>) -> Prompt<'static, 'static, 'b, u8> {
    x
}

pub fn prompt_in_r<'a, 'b>(x: Prompt<'static, 'static, 'static, &'a u8>) -> Prompt<'static, 'static, 'static, &'b u8> {
    x
}

pub fn cont_in_h<'a, 'b>(x: Cont<'a, 'static, u8, u8>) -> Cont<'b, 'static, u8, u8> {
    x
}

pub fn cont_in_g<'a: 'p, 'b: 'p, 'p>(x: Cont<'p, 'a, u8, u8>) -> Cont<'p, 'b, u8, u8> {
    x
}

pub fn cont_in_a<'a, 'b>(x: Cont<'static, 'static, &'a u8, u8>) -> Cont<'static, 'static, &'b u8, u8> {
    x
}

pub fn cont_in_r<'a, 'b>(x: Cont<'static, 'static, u8, &'a u8>) -> Cont<'static, 'static, u8, &'b u8> {
    x
}

pub fn code_in_scope<'long: 'short, 'short>(x: Code<'short, u8>) -> Code<'long, u8> {
    x
}

pub fn mut_in_scope<'long: 'short, 'short>(x: Mut<'short, u8>) -> Mut<'long, u8> {
    x
}

fn main() {}
