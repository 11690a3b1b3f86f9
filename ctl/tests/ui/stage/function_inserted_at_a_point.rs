//! A function that may have no body yet cannot be inserted at a point outside its `letrec`.

use ctl::stage::{Code, code, genlet, letrec, reset0};

type Step = fn(u8) -> u8;

fn main() {
    let _: Code<u8> = reset0(|p| {
        let whole = letrec::<_, Step>(0, |rec, _| {
            let _ = genlet(p, rec.function(0));
            code!(|n: u8| n)
        });
        code!(#whole(1))
    });
}
