//! An inner `letrec` gives closed code, so it cannot call a function of the outer one.

use ctl::stage::{code, letrec};

type Step = fn(u8) -> u8;

fn main() {
    let _ = letrec::<_, Step>((), |outer, ()| {
        let inner = letrec::<_, Step>((), |_inner, ()| outer.function(()));
        code!(|n: u8| #inner(#(outer.function(()))(n)))
    });
}
