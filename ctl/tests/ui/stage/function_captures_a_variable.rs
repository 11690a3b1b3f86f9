//! A function of a `letrec` is a `fn` item, so it cannot use a quoted variable or an inserted one.

use ctl::stage::{Code, code, genlet, letrec, reset0};

type Step = fn(u8) -> u8;

fn main() {
    let _ = code!(|x: u8| #(letrec::<_, Step>((), |_, ()| code!(|n: u8| n + x)))(x));
    let _: Code<u8> = reset0(|p| {
        let two: Code<u8> = code!(2);
        let inserted = genlet(p, two);
        code!(#(letrec::<_, Step>((), |_, ()| code!(|n: u8| n + inserted)))(inserted))
    });
}
