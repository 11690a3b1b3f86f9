//! What `reset` returns.

use std::cell::Cell;

use ctl::{Cont, Prompt, abort, grow, on_stack, reset, shift};

use crate::support::Trace;
use crate::{Step, pause};

#[test]
fn a_handler_takes_the_place_of_its_reset() {
    assert_eq!(reset(|_| 7), 7);
    assert_eq!(1 + reset(|p| 2 * shift(p, |k| 3 + k.resume(4))), 12);
    assert_eq!(1 + reset(|p| 2 * shift(p, |_: Cont<i32, _>| 5)), 6);
}

#[test]
fn later_handlers_run_inside_earlier_resumes() {
    let text = reset(|p| {
        let a: &str = shift(p, |k| format!("({})", k.resume("a")));
        let b: char = shift(p, |k| format!("[{}]", k.resume('b')));
        format!("{a}{b}")
    });
    assert_eq!(text, "([ab])");
}

#[test]
fn bodies_handlers_and_values_borrow_from_outside() {
    let (mut seen, word, calls) = (Vec::new(), String::from("word"), Cell::new(0));
    let answer = reset(|p| {
        let part: &str = shift(p, |k| {
            calls.set(calls.get() + 1);
            k.resume(&word[1..])
        });
        seen.push(part);
        &part[1..]
    });
    assert_eq!((answer, seen, calls.get()), ("rd", vec!["ord"], 1));
}

#[test]
fn a_capture_takes_inner_delimiters_with_it() {
    fn nest(outer: &Prompt<String>, depth: u32) -> u32 {
        if depth == 0 {
            return shift(outer, |k| format!("<{}>", k.resume(1000)));
        }
        reset(|inner| {
            let before: u32 = shift(inner, |k| k.resume(1) + 1);
            nest(outer, depth - 1) + before + shift(inner, |k| k.resume(1) + 1)
        })
    }
    assert_eq!(reset(|p| nest(p, 100).to_string()), "<1400>");
}

#[test]
fn a_handler_may_shift_to_an_outer_prompt() {
    let answer = reset(|outer| {
        10 * reset(|inner| 1 + shift(inner, |k| k.resume(shift(outer, |j| j.resume(2) + 5))))
    });
    assert_eq!(answer, 35);
}

#[test]
fn a_continuation_moves_to_other_stacks() {
    let trace = Trace::default();
    let inside = trace.clone();
    let step = reset(move |p| {
        for n in 0..3 {
            reset(|_| pause(p));
            inside.note(n);
        }
        Step::Done
    });
    let step = reset(|_| step.resume());
    let step = on_stack(4 << 20, || step.resume());
    assert!(step.resume().is_done());
    assert_eq!(trace.take(), "0 1 2");
}

#[test]
fn captures_cross_grown_stacks() {
    fn descend(p: &Prompt<u32>, depth: u32, leaf: fn(&Prompt<u32>) -> u32) -> u32 {
        let padding = std::hint::black_box([1_u8; 10_000]);
        match depth {
            0 => leaf(p),
            _ => grow(|| descend(p, depth - 1, leaf)) + u32::from(padding[depth as usize]),
        }
    }
    assert_eq!(
        reset(|p| descend(p, 500, |p| shift(p, |k| 2 * k.resume(1)))),
        1002
    );
    assert_eq!(reset(|p| descend(p, 500, |p| abort(p, 7))), 7);
}

#[test]
fn nested_resumes_outgrow_one_stack() {
    let count = reset(|p| {
        for _ in 0..20_000 {
            shift(p, |k| 1 + k.resume(()));
        }
        0
    });
    assert_eq!(count, 20_000);
}
