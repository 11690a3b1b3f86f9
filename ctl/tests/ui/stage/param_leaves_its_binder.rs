//! A `Param` can be neither stored nor inserted above its binder.

use ctl::stage::{Code, Param, code, genlet, reset0};

fn repeat<'g>(body: impl for<'b> FnOnce(Param<'b, 'g, u8>) -> Code<'b, ()>) -> Code<'g, ()> {
    code!(for i in 0..3 { #(body(i.into())) })
}

fn main() {
    let mut kept = None;
    let _ = repeat(|i| {
        kept = Some(i);
        code!(drop(i))
    });
    let _ = reset0(|p| repeat(|i| genlet(p, code!(drop(i)))));
    assert!(kept.is_some());
}
