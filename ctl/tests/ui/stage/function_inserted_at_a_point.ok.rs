//! The finished function can be.

use ctl::stage::{Code, code, genlet, letrec, reset0};

type Step = fn(u8) -> u8;

fn main() {
    let _: Code<u8> = reset0(|p| {
        let whole = letrec::<_, Step>(0, |rec, _| {
            let _ = rec.function(0);
            code!(|n: u8| n)
        });
        code!(#(genlet(p, whole))(1))
    });
}
