//! Section 2.10: mutable state, with nothing mutable. The `reset` answers with a function that
//! wants the current state, and each operation passes the next state to the rest of the program.

use ctl::{Prompt, reset, shift};

use crate::papers::programs;

programs! {
    in "state.rs":
    Tutorial "2.10" state => "1",
    Tutorial "2.10" exercise_9_order => "-1",
    Tutorial "2.10" exercise_10_put => "(0, 42)",
}

/// A computation that is waiting to be told the state.
type Stateful<R> = Box<dyn FnOnce(i32) -> R>;

/// `state` is passed twice: as the value of `get`, and then as the state from there on.
fn get<R>(p: &Prompt<'static, Stateful<R>>) -> i32 {
    shift(p, |k| {
        let k = k.detach();
        Box::new(move |state| k.resume(state)(state))
    })
}

fn tick<R>(p: &Prompt<'static, Stateful<R>>) {
    shift(p, |k| {
        let k = k.detach();
        Box::new(move |state| k.resume(())(state + 1))
    })
}

fn put<R>(p: &Prompt<'static, Stateful<R>>, new_state: i32) {
    shift(p, move |k| {
        let k = k.detach();
        Box::new(move |_| k.resume(())(new_state))
    })
}

/// Starts with the state 0, and forgets the state at the end.
fn run_state<R: 'static>(program: fn(&Prompt<'static, Stateful<R>>) -> R) -> R {
    let waiting = reset(move |p| -> Stateful<R> {
        let result = program(p);
        Box::new(move |_| result)
    });
    waiting(0)
}

fn state() -> i32 {
    run_state(|p| {
        tick(p);
        tick(p);
        let a = get(p);
        tick(p);
        get(p) - a
    })
}

/// Rust runs the left operand first, for `1 - 2`. OchaCaml runs the right one first, and gets 1.
fn exercise_9_order() -> i32 {
    run_state(|p| {
        let next = || {
            tick(p);
            get(p)
        };
        next() - next()
    })
}

fn exercise_10_put() -> (i32, i32) {
    run_state(|p| {
        let before = get(p);
        put(p, 41);
        tick(p);
        (before, get(p))
    })
}
