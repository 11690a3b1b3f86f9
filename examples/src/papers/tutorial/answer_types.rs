//! Section 3.5: reading the paper's typing judgements in Rust.
//!
//! `α ⊢ M : τ, β` says that `M` gives a `τ` to a context that answers `α`, and that the `reset` then
//! answers `β`. As a signature, that is `fn(Answer<β>) -> (τ, Answer<α>)`. The token goes in as `β`
//! because the first shift to run is the one that decides what the `reset` returns.

use ctl::atm::{Answer, Cont, reset, shift};

use crate::papers::programs;

programs! {
    in "answer_types.rs":
    Tutorial "3.5" pure_judgements => "(12, 2)",
    Tutorial "3.5" changing_judgement => r#""hello world""#,
    Tutorial "3.5" type_of_get => "9",
}

/// Without a shift the two answer types are equal, and have nothing to do with the type between.
fn pure_judgements() -> (i32, i32) {
    /// `int ⊢ 5 * 2 : int, int`
    fn product(t: Answer<'_, i32>) -> (i32, Answer<'_, i32>) {
        (5 * 2, t)
    }
    /// `int ⊢ 2 = 3 : bool, int`
    fn comparison(t: Answer<'_, i32>) -> (bool, Answer<'_, i32>) {
        (2 == 3, t)
    }
    let first = reset(|t| {
        let (hole, t) = product(t);
        (3 + hole - 1, t)
    });
    let second = reset(|t| {
        let (hole, t) = comparison(t);
        (if hole { 1 + 2 } else { 3 - 1 }, t)
    });
    (first, second)
}

/// `string ⊢ shift (fun k -> fun () -> k "hello") : string, unit -> string`
fn hello(t: Answer<'_, Box<dyn Fn() -> String>>) -> (String, Answer<'_, String>) {
    shift(t, |k| Box::new(move || k.resume("hello".to_owned())))
}

fn changing_judgement() -> String {
    let thunk = reset(|t| {
        let (hole, t) = hello(t);
        (hole + " world", t)
    });
    thunk()
}

type Stateful<S, R> = Box<dyn FnOnce(S) -> R>;

/// `get : unit / ('s -> 'r) -> 's / ('s -> 'r)`. It shifts, and yet leaves the answer type as it was.
/// It is not pure, for it works only where that type is a function of the state.
fn get<S: Copy + 'static, R: 'static>(
    t: Answer<'_, Stateful<S, R>>,
) -> (S, Answer<'_, Stateful<S, R>>) {
    shift(t, |k: Cont<S, Stateful<S, R>>| {
        Box::new(move |state| k.resume(state)(state))
    })
}

/// `get () + 2 * get ()`, with the state 3.
fn type_of_get() -> i32 {
    let waiting = reset(|t| {
        let (a, t) = get::<i32, i32>(t);
        let (b, t) = get(t);
        (Box::new(move |_| a + 2 * b) as Stateful<i32, i32>, t)
    });
    waiting(3)
}
