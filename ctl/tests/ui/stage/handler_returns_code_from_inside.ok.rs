//! `shift0_with` hands over a variable that is bound already.

use std::cell::Cell;

use ctl::stage::{Code, Prompt, code, genlet, shift0_with};

fn generate<'p>(p: Prompt<'p, '_, 'p, u8>, late: &'p Cell<Code<'p, u8>>) -> Code<'p, u8> {
    let one = shift0_with(p, late.get(), |k, x| code!(#(k.throw(code!(1))) + x));
    late.set(genlet(p, one));
    late.get()
}

fn main() {
    let _ = generate;
}
