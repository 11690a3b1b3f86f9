//! Code from outside can be, and a point inside the binder takes the `Param`.

use ctl::stage::{Code, Param, code, genlet, reset0};

fn repeat<'g>(body: impl for<'b> FnOnce(Param<'b, 'g, u8>) -> Code<'b, ()>) -> Code<'g, ()> {
    code!(for i in 0..3 { #(body(i.into())) })
}

fn main() {
    let mut kept = None;
    let _ = repeat(|i| {
        kept = Some(code!(1));
        code!(drop(i))
    });
    let _ = reset0(|_| repeat(|i| reset0(|p| genlet(p, code!(drop(i))))));
    assert!(kept.is_some());
}
