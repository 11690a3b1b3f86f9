//! A `Param` cannot be assigned to, nor can the result of `genlet`.

use ctl::stage::{Code, Param, code, genlet, reset0};

fn repeat<'g>(body: impl for<'b> FnOnce(Param<'b, 'g, u8>) -> Code<'b, ()>) -> Code<'g, ()> {
    code!(for i in 0..3 { #(body(i.into())) })
}

fn main() {
    let _ = reset0(|p| {
        let total = genlet(p, code!(0_u8));
        repeat(|i| code!(i = 0; total += 1))
    });
}
