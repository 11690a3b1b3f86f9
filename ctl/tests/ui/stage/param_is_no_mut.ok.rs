//! The result of `genlet_mut` can.

use ctl::stage::{Code, Param, code, genlet_mut, reset0};

fn repeat<'g>(body: impl for<'b> FnOnce(Param<'b, 'g, u8>) -> Code<'b, ()>) -> Code<'g, ()> {
    code!(for i in 0..3 { #(body(i.into())) })
}

fn main() {
    let _ = reset0(|p| {
        let total = genlet_mut(p, code!(0_u8));
        repeat(|i| code!(total = i; total += 1))
    });
}
