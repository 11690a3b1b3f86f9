//! Section 4.1: exception handlers are frames like any other, so a shift takes them away and a
//! resume puts them back. The paper describes this without a program. Panics stand for exceptions.

use std::panic::{self, AssertUnwindSafe};

use ctl::{reset, shift};

use crate::papers::programs;

programs! {
    in "exceptions.rs":
    CamlLight "4.1" try_travels_with_k => r#""caught inside""#,
    CamlLight "4.1" try_leaves_with_k => r#""caught outside""#,
    CamlLight "4.1" raise_reaches_resumer => r#""caught by the resumer""#,
}

struct Exception;

fn raise() -> &'static str {
    panic::resume_unwind(Box::new(Exception))
}

/// `try body () with Exception -> fallback`. It lets every other panic pass, as it must: dropping a
/// continuation unwinds its frames too.
fn try_with<T>(body: impl FnOnce() -> T, fallback: T) -> T {
    match panic::catch_unwind(AssertUnwindSafe(body)) {
        Ok(value) => value,
        Err(payload) if payload.is::<Exception>() => fallback,
        Err(payload) => panic::resume_unwind(payload),
    }
}

/// The `try` is part of `k`, and is in force again once `k` is resumed.
fn try_travels_with_k() -> &'static str {
    reset(|p| {
        let pause_and_raise = || {
            shift(p, |k| try_with(|| k.resume(()), "caught by the resumer"));
            raise()
        };
        try_with(pause_and_raise, "caught inside")
    })
}

/// The handler is written inside the inner `try`, but runs after that has been cut away.
fn try_leaves_with_k() -> &'static str {
    let program = || reset(|p| try_with(|| shift(p, |_| raise()), "caught inside"));
    try_with(program, "caught outside")
}

/// What `k` does not catch comes out of `resume`, as from any other call.
fn raise_reaches_resumer() -> &'static str {
    let program = || {
        reset(|p| {
            shift(p, |k| try_with(|| k.resume(()), "caught by the resumer"));
            raise()
        })
    };
    try_with(program, "caught outside")
}
