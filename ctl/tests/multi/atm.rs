//! Answer-type modification.

use std::cell::Cell;
use std::rc::Rc;

use ctl::atm::{Answer, Cont, reset, shift};

use crate::support::{Trace, message_of};

#[test]
fn a_continuation_used_once_never_replays() {
    let trace = Trace::default();
    let inside = trace.clone();
    let format = reset(move |t| {
        let _run = inside.guard("run");
        let (name, t): (&str, _) = shift(t, |k| k);
        let (value, t): (i32, _) = shift(t, |k| k);
        (format!("{name}={value}"), t)
    });
    let x = format.resume("x");
    assert_eq!((x.resume(1), trace.take()), ("x=1".into(), "run".into()));
    assert_eq!(
        (x.resume(2), format.resume("y").resume(3)),
        ("x=2".into(), "y=3".into())
    );
    assert_eq!(trace.take(), "run run");
}

#[test]
fn a_token_may_shift_across_other_delimiters() {
    let text: String = reset(|t| {
        let (n, t) = ctl::reset(|_| shift(t, |k| format!("{:?}", [k.resume(1), k.resume(2)])));
        (n * 2, t)
    });
    assert_eq!(text, "[2, 4]");
}

#[test]
fn a_replay_with_another_answer_type_panics() {
    fn ask<A: 'static>(t: Answer<Box<dyn Fn()>>) -> Answer<A> {
        shift(t, |k: Cont<(), A>| {
            Box::new(move || drop(k.resume(()))) as Box<dyn Fn()>
        })
        .1
    }
    fn settle<A: 'static>(t: Answer<A>, answer: A) -> Answer<()> {
        shift::<(), (), A>(t, |_| answer).1
    }
    let runs = Rc::new(Cell::new(0));
    let resume = reset(move |t| match runs.replace(1) {
        0 => ((), settle(ask(t), 1_u8)),
        _ => ((), settle(ask(t), "text")),
    });
    resume();
    assert!(message_of(resume).starts_with("a replay has diverged: its answer is not the `u8`"));
}
