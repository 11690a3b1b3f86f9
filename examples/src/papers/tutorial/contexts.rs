//! Sections 2.1 to 2.4: a continuation is the rest of the computation, and `reset` says where that
//! rest stops.

use ctl::{Cont, abort, reset, shift};

use crate::papers::programs;

programs! {
    in "contexts.rs":
    Tutorial "2.1" continuation => "[12, 12, 12]",
    Tutorial "2.1" exercise_1_continuations => r#"(90, "hi world", 3, 2)"#,
    Tutorial "2.3" reset_alone => "12",
    Tutorial "2.3" reset_as_try => "-1",
    Tutorial "2.3" exercise_2_delimited => r#"(90, "hi world", 3, 2)"#,
}

/// Any unfinished program splits in two: what it computes next, and a function for all the rest.
fn plug<Hole, Answer>(next: Hole, continuation: fn(Hole) -> Answer) -> Answer {
    continuation(next)
}

/// `3 + 5 * 2 - 1` at each of its three steps. The continuation shrinks until it does nothing.
fn continuation() -> [i32; 3] {
    [
        plug(5 * 2, |hole| 3 + hole - 1),
        plug(3 + 10, |hole| hole - 1),
        plug(13 - 1, |hole| hole),
    ]
}

/// Splits four programs, and states the type of each hole and of each answer.
fn exercise_1_continuations() -> (i32, String, i32, usize) {
    (
        plug::<i32, i32>(2 * 3, |hole| 5 * (hole + 3 * 4)),
        plug::<bool, String>(2 == 3, |hole| {
            String::from(if hole { "hello" } else { "hi" }) + " world"
        }),
        plug::<i32, i32>(1 + 2, |x| (x, x).0),
        plug::<i32, usize>(3 + 1, |hole| format!("x{hole}").len()),
    )
}

/// With no `shift` inside it, a `reset` just gives the value of its body.
fn reset_alone() -> i32 {
    reset(|_| 3 + 5 * 2) - 1
}

/// The delimited continuation is what an exception would skip if the `reset` were a `try`: here
/// `3 + _`, but not `_ - 1`.
fn reset_as_try() -> i32 {
    let raise = |p: &ctl::Prompt<i32>| -> i32 { abort(p, 0) };
    reset(move |p| 3 + raise(p)) - 1
}

/// The same four programs with a `reset` in each. A `Cont<Hole, Answer>` now reaches only that far,
/// and the compiler checks the types that we claim for it.
fn exercise_2_delimited() -> (i32, String, i32, usize) {
    let product = 5 * reset(|p| shift(p, |k: Cont<i32, i32>| k.resume(2 * 3)) + 3 * 4);
    let greeting = reset(|p| {
        let equal = shift(p, |k: Cont<bool, String>| k.resume(2 == 3));
        String::from(if equal { "hello" } else { "hi" })
    });
    let pair = reset(|p| {
        let x = shift(p, |k: Cont<i32, (i32, i32)>| k.resume(1 + 2));
        (x, x)
    });
    let name = reset(|p| format!("x{}", shift(p, |k: Cont<i32, String>| k.resume(3 + 1))));
    (product, greeting + " world", pair.0, name.len())
}
