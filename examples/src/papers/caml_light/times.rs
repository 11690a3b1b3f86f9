//! Section 5.2: an early exit, and what it means for a function to keep its shifts to itself.

use ctl::{Prompt, reset, shift};

use crate::papers::programs;

programs! {
    in "times.rs":
    CamlLight "5.2" times_of_lists => "(6, 0)",
    CamlLight "5.2" times_is_pure => r#""6""#,
    CamlLight "5.2" times0_plus_four => "0",
    CamlLight "5.2" times_plus_four => "4",
}

/// `times0 : int list / int -> int / int`. The prompt's type says the same: this can be called only
/// under a `reset` that answers with a number.
fn times0(p: &Prompt<i64>, list: &[i64]) -> i64 {
    match list {
        [] => 1,
        [0, ..] => shift(p, |_| 0),
        [first, rest @ ..] => first * times0(p, rest),
    }
}

/// `times : int list -> int`. It brings its own `reset`, so callers see an ordinary function.
fn times(list: &[i64]) -> i64 {
    reset(|p| times0(p, list))
}

fn times_of_lists() -> (i64, i64) {
    (times(&[1, 2, 3]), times(&[1, 2, 0, 3]))
}

/// This `reset` answers with a string. With `times0` in it, it would not compile.
fn times_is_pure() -> String {
    reset(|_| times(&[1, 2, 3]).to_string())
}

/// The shift throws `_ + 4` away with the multiplications.
fn times0_plus_four() -> i64 {
    reset(|p| times0(p, &[1, 2, 0, 3]) + 4)
}

/// The shift stops at the `reset` in `times`, and `_ + 4` is safe.
fn times_plus_four() -> i64 {
    reset(|_| times(&[1, 2, 0, 3]) + 4)
}
