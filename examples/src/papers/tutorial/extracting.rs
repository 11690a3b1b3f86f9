//! Section 2.6: `shift(t, |k| k)` makes the continuation itself the value of the `reset`.
//!
//! A body that would have answered `A` answers `Cont<Hole, A>` instead, so all of these use `atm`.
//! Its body returns its value together with the token that the last shift handed back.

use ctl::atm::{Answer, Cont, reset, shift};

use crate::papers::programs;

programs! {
    in "extracting.rs":
    Tutorial "2.6" extract => "12",
    Tutorial "2.6" exercise_5_extract =>
        r#"([60, 90], ["hello world", "hi world"], [3, 4], [2, 4])"#,
    Tutorial "2.6" exercise_6_identity => "[[1, 2, 3], [1, 2, 3, 4, 5, 6]]",
}

/// `f : int -> int` behaves as `|x| 3 + x - 1`.
fn extract() -> i32 {
    let f: Cont<i32, i32> = reset(|t| {
        let (hole, t) = shift(t, |k| k);
        (3 + hole - 1, t)
    });
    f.resume(10)
}

/// Four continuations with their types, each tried on two values.
fn exercise_5_extract() -> ([i32; 2], [String; 2], [i32; 2], [usize; 2]) {
    let scale: Cont<i32, i32> = reset(|t| {
        let (hole, t) = shift(t, |k| k);
        (5 * (hole + 3 * 4), t)
    });
    let greet: Cont<bool, String> = reset(|t| {
        let (hole, t) = shift(t, |k| k);
        (
            String::from(if hole { "hello" } else { "hi" }) + " world",
            t,
        )
    });
    let identity: Cont<i32, i32> = reset(|t| {
        let (x, t) = shift(t, |k| k);
        ((x, x).0, t)
    });
    let width: Cont<i32, usize> = reset(|t| {
        let (hole, t) = shift(t, |k| k);
        (format!("x{hole}").len(), t)
    });
    (
        [0, 6].map(|n| scale.resume(n)),
        [true, false].map(|b| greet.resume(b)),
        [3, 4].map(|n| identity.resume(n)),
        [4, 100].map(|n| width.resume(n)),
    )
}

/// Copies a list, but stops at its end, where all that is left to do is to put the elements back.
///
/// `id : int list / 'b -> int list / (int list -> 'b)`. The token that comes in has the answer type
/// on the right, and the one that goes out has the one on the left.
fn id<'p, B: 'static>(t: Answer<'p, Cont<Vec<i32>, B>>, list: &[i32]) -> (Vec<i32>, Answer<'p, B>) {
    match list {
        [] => shift(t, |k| k),
        [first, rest @ ..] => {
            let (rest, t) = id(t, rest);
            ([vec![*first], rest].concat(), t)
        }
    }
}

/// So that continuation is the function that puts 1, 2 and 3 in front of a list.
fn exercise_6_identity() -> [Vec<i32>; 2] {
    let k: Cont<Vec<i32>, Vec<i32>> = reset(|t| id(t, &[1, 2, 3]));
    [k.resume(vec![]), k.resume(vec![4, 5, 6])]
}
