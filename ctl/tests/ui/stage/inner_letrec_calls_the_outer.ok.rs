//! The outer one can call the inner.

use ctl::stage::{code, letrec};

type Step = fn(u8) -> u8;

fn main() {
    let _ = letrec::<_, Step>((), |outer, ()| {
        let inner = letrec::<_, Step>((), |_inner, ()| _inner.function(()));
        code!(|n: u8| #inner(#(outer.function(()))(n)))
    });
}
