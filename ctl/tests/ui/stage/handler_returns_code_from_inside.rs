//! A handler's code goes outside the rest of its `reset0`, so it cannot use what `throw` binds.
//! Were the result a `Code<'p, _>`, `late` could be read back and put above its own let.

use std::cell::Cell;

use ctl::stage::{Code, Prompt, code, genlet, shift0};

fn generate<'p>(p: Prompt<'p, '_, 'p, u8>, late: &'p Cell<Code<'p, u8>>) -> Code<'p, u8> {
    let one = shift0(p, |k| code!(#(k.throw(code!(1))) + #(late.get())));
    late.set(genlet(p, one));
    late.get()
}

fn main() {
    let _ = generate;
}
