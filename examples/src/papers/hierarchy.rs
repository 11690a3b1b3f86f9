//! Suzuki and Kameyama, *Construction of Type System for Family of Control Operator*.
//!
//! Two uses of shift in one program get in each other's way, since each stops at the other's
//! `reset`. Levels part them: a shift passes every `reset` of a lower level than its own.

use ctl::multi::{Prompt, reset, shift};

use super::programs;

programs! {
    in "hierarchy.rs":
    Hierarchy "2.2" ignore_k => "8",
    Hierarchy "2.2" k_of_k => "12",
    Hierarchy "2.3" one_level => "10",
    Hierarchy "2.3" two_levels => "12",
    Hierarchy "2.3" choose_and_emit => "[(1, 4), (2, 3), (3, 2), (4, 1)]",
    Hierarchy "2.3" choose_and_emit_interfere => "[]",
    Hierarchy "4.2" progress_needs_a_reset => "[false, false, true]",
}

/// `⟨2 + Sk. 3 + 4⟩ + 1`. The `2 + _` is dropped, which the one-shot core can do.
fn ignore_k() -> i32 {
    ctl::reset(|p| 2 + ctl::shift::<i32, _>(p, |_| 3 + 4)) + 1
}

/// `⟨2 + Sk. 3 + k (k 4)⟩ + 1`, which is `3 + (2 + (2 + 4)) + 1`.
fn k_of_k() -> i32 {
    reset(|p| 2 + shift(p, |k| 3 + k.resume(k.resume(4)))) + 1
}

/// `1 + ⟨⟨(Sk. k (k 1)) + 3⟩ + 2⟩`. The shift stops at the inner `reset`, so `k` adds 3.
fn one_level() -> i32 {
    let p = Prompt::new();
    let inner = move || shift(p, |k| k.resume(k.resume(1))) + 3;
    1 + p.reset(move || p.reset(inner) + 2)
}

/// `1 + ⟨⟨(S₂k. k (k 1)) + 3⟩₁ + 2⟩₂`. The shift passes the inner `reset`, so `k` adds 3 and 2.
fn two_levels() -> i32 {
    let p = Prompt::new();
    let inner = move || shift(p.level(2), |k| k.resume(k.resume(1))) + 3;
    1 + p.level(2).reset(move || p.reset(inner) + 2)
}

type Pairs = Vec<(i32, i32)>;

/// Runs the rest once for each number from 1 to 4, and ignores what those runs answer.
fn choose(p: Prompt<Pairs>) -> i32 {
    shift(p, |k| {
        for n in 1..=4 {
            k.resume(n);
        }
        vec![]
    })
}

/// Puts `pair` in front of whatever the rest answers.
fn emit(p: Prompt<Pairs>, pair: (i32, i32)) {
    shift(p, move |k| [vec![pair], k.resume(())].concat())
}

/// Searches at level 1 for the pairs that add up to 5, and collects them at the given level.
fn pairs_collected_at(level: u32) -> Pairs {
    let search = Prompt::new();
    let output = search.level(level);
    output.reset(move || {
        search.reset(move || {
            let (x, y) = (choose(search), choose(search));
            if x + y == 5 {
                emit(output, (x, y));
            }
            vec![]
        })
    })
}

/// At level 2, "the rest" that `emit` sees includes the choices that are still to be tried.
fn choose_and_emit() -> Pairs {
    pairs_collected_at(2)
}

/// At level 1, `emit` answers to `choose`, which throws the answer away.
fn choose_and_emit_interfere() -> Pairs {
    pairs_collected_at(1)
}

/// A shift with no `reset` of its level or above is stuck, which is why the paper's progress theorem
/// wraps the program in one of the highest level. Here such a shift panics, and `is_set` foretells it.
fn progress_needs_a_reset() -> [bool; 3] {
    let p = Prompt::new();
    let can_shift_at_level_2 = move || p.level(2).is_set();
    [
        can_shift_at_level_2(),
        p.reset(can_shift_at_level_2),
        p.level(2).reset(can_shift_at_level_2),
    ]
}
