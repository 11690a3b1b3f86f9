//! Section 2.12: resume a continuation twice, and the rest of the program runs twice. A search can
//! then be written as if every guess were right.
//!
//! This takes `multi`, which runs the body again from its `reset` for each resume after the first.
//! The effects here all come after the last shift, so none is repeated.

use std::cell::RefCell;

use ctl::multi::{Prompt, reset, shift};

use crate::papers::programs;

programs! {
    in "backtracking.rs":
    Tutorial "2.12" either_number => "[0, 1]",
    Tutorial "2.12" exercise_12_choice => "['a', 'b', 'c']",
    Tutorial "2.12" satisfiability => "[(true, false)]",
    Tutorial "2.12" exercise_13_pythagorean => "[(3, 4, 5), (4, 3, 5)]",
    Tutorial "2.12" exercise_14_pythagorean => "[(3, 4, 5), (4, 3, 5)]",
}

/// Returns twice: first `a`, and then `b`.
fn either<T: Copy + 'static>(p: Prompt<()>, a: T, b: T) -> T {
    shift(p, move |k| {
        k.resume(a);
        k.resume(b);
    })
}

/// One `push` in the text, and two in the run.
fn either_number() -> Vec<i32> {
    let printed = RefCell::new(Vec::new());
    reset(|p| {
        let x = either(p, 0, 1);
        printed.borrow_mut().push(x);
    });
    printed.into_inner()
}

/// Returns once for each option, and so never if there is none.
fn choice<T: Copy + 'static>(p: Prompt<()>, options: &'static [T]) -> T {
    shift(p, move |k| {
        for &option in options {
            k.resume(option);
        }
    })
}

fn exercise_12_choice() -> Vec<char> {
    let printed = RefCell::new(Vec::new());
    reset(|p| {
        let letter = choice(p, &['a', 'b', 'c']);
        printed.borrow_mut().push(letter);
    });
    printed.into_inner()
}

/// Solves (P ∨ Q) ∧ (P ∨ ¬Q) ∧ (¬P ∨ ¬Q). There is no loop, yet the test runs four times.
fn satisfiability() -> Vec<(bool, bool)> {
    let solutions = RefCell::new(Vec::new());
    reset(|search| {
        let p = either(search, true, false);
        let q = either(search, true, false);
        let clauses = [p || q, p || !q, !p || !q];
        if clauses == [true; 3] {
            solutions.borrow_mut().push((p, q));
        }
    });
    solutions.into_inner()
}

fn exercise_13_pythagorean() -> Vec<(i32, i32, i32)> {
    let triples = RefCell::new(Vec::new());
    reset(|p| {
        let side = || choice(p, &[1, 2, 3, 4, 5]);
        let (x, y, z) = (side(), side(), side());
        if x * x + y * y == z * z {
            triples.borrow_mut().push((x, y, z));
        }
    });
    triples.into_inner()
}

/// Exercise 14 asks the same as 13, so here is another way, with no effect at all: each run answers
/// with the triples that it found, and each choice joins the answers of its runs.
fn exercise_14_pythagorean() -> Vec<(i32, i32, i32)> {
    reset(|p| {
        let side = || shift(p, |k| (1..=5).flat_map(|n| k.resume(n)).collect());
        let (x, y, z) = (side(), side(), side());
        if x * x + y * y == z * z {
            vec![(x, y, z)]
        } else {
            vec![]
        }
    })
}
