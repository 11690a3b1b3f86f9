//! Section 2.5: a handler that ignores its continuation leaves the `reset` early, with its own
//! value.

use ctl::{Prompt, abort, atm, reset, shift};

use crate::papers::programs;

programs! {
    in "discarding.rs":
    Tutorial "2.5" discard => "10",
    Tutorial "2.5" discard_for_a_string => r#""hello""#,
    Tutorial "2.5" discard_up_to_reset => "9",
    Tutorial "2.5" exercise_3_discard => r#"(10, "bye world", 7, 0)"#,
    Tutorial "2.5" exercise_4_times => "(30, 0)",
}

/// `3 + _ - 1` never happens. Since nothing goes into the hole, we have to name its type.
fn discard() -> i32 {
    reset(|p| 3 + shift::<i32, _>(p, |_| 5 * 2) - 1)
}

/// The body would have given a number, and the `reset` gives a string: the answer type changes.
/// That takes `atm`, whose token `t` carries the answer type from one shift to the next.
///
/// The paper's judgement for the shift is `int ⊢ shift (fun _ -> "hello") : int, string`.
fn discard_for_a_string() -> &'static str {
    atm::reset(|t| {
        let (hole, t): (i32, _) = atm::shift(t, |_| "hello");
        (3 + hole - 1, t)
    })
}

/// `_ - 1` lies outside the `reset`, so it still happens. For the same reason, a handler that gave
/// a string would not compile here.
fn discard_up_to_reset() -> i32 {
    reset(|p| 3 + shift::<i32, _>(p, |_| 5 * 2)) - 1
}

/// In each, the handler's value has the type of the `reset`, and not that of the hole.
fn exercise_3_discard() -> (i32, String, i32, usize) {
    let product = 5 * reset(|p| shift::<i32, _>(p, |_| 2) + 3 * 4);
    let greeting = reset(|p| if shift(p, |_| "bye") { "hello" } else { "hi" });
    let pair = reset(|p| {
        let x = shift(p, |_| (7, 8));
        (x, x)
    });
    let name = reset(|p| format!("x{}", shift::<i32, _>(p, |_| String::new())));
    (product, format!("{greeting} world"), pair.0, name.len())
}

/// A zero settles the product, so the multiplications that are waiting can be thrown away.
/// `abort(p, 0)` is short for `shift(p, |_| 0)`.
fn times(p: &Prompt<i64>, list: &[i64]) -> i64 {
    match list {
        [] => 1,
        [0, ..] => abort(p, 0),
        [first, rest @ ..] => first * times(p, rest),
    }
}

/// The exercise asks how to call `times`. Inside a `reset`: nothing else has a prompt to give it.
fn exercise_4_times() -> (i64, i64) {
    (
        reset(|p| times(p, &[2, 3, 5])),
        reset(|p| times(p, &[2, 3, 0, 5])),
    )
}
