//! How a scope ends.

use std::cell::Cell;
use std::mem;
use std::rc::Rc;

use ctl::{Generator, Scope, reset, scope, shift};

use crate::Step;
use crate::support::{Trace, message_of, on_drop, throw};

/// A kept continuation whose frames hold `held`.
fn kept<'s>(s: &'s Scope<'s, '_>, held: impl Sized + 's) -> Step<'s> {
    reset(move |p| {
        let _held = held;
        shift(p, |k| Step::Paused(s.keep(k)));
        Step::Done
    })
}

/// A generator that has started, and whose frames hold `held`.
fn started<'s>(s: &'s Scope<'s, '_>, held: impl Sized + 's) -> Generator<'s, ()> {
    let mut generator = s.generator(move |out| {
        let _held = held;
        out.yield_(());
    });
    generator.next();
    generator
}

#[test]
fn what_is_forgotten_is_discarded_newest_first() {
    let trace = Trace::default();
    scope(|s| {
        mem::forget(kept(s, trace.guard("a")));
        mem::forget(started(s, trace.guard("b")));
        let unstarted = trace.guard("c");
        mem::forget(s.generator(|out| out.yield_(unstarted)));
        trace.note("end");
    });
    assert_eq!(trace.take(), "end c b a");
}

#[test]
fn what_finishes_or_drops_leaves_at_once() {
    let trace = Trace::default();
    scope(|s| {
        let [a, b, c] = ["a", "b", "c"].map(|name| kept(s, trace.guard(name)));
        assert!(b.resume().is_done());
        drop(a);
        assert_eq!(started(s, trace.guard("d")).count(), 0);
        mem::forget(c);
        trace.note("end");
    });
    assert_eq!(trace.take(), "b a d end c");
}

#[test]
fn a_forgotten_body_cannot_outlive_its_borrow() {
    let mut finished = false;
    scope(|s| {
        let finished = &mut finished;
        let mut generator = s.generator(move |out| {
            std::thread::scope(|threads| {
                threads.spawn(|| *finished = true);
                out.yield_(());
            })
        });
        generator.next();
        mem::forget(generator);
    });
    assert!(finished);
}

#[test]
fn what_is_kept_meanwhile_is_discarded_too() {
    let trace = &Trace::default();
    scope(|s| {
        mem::forget(kept(s, trace.guard("old")));
        mem::forget(kept(
            s,
            on_drop(|| mem::forget(kept(s, trace.guard("late")))),
        ));
    });
    assert_eq!(trace.take(), "late old");
}

#[test]
fn the_end_goes_on_after_a_panic_and_raises_the_first() {
    let trace = &Trace::default();
    fn fill<'s>(s: &'s Scope<'s, '_>, trace: &Trace) {
        mem::forget(kept(s, trace.guard("oldest")));
        for message in ["second", "first"] {
            let bomb = on_drop(move || throw(message));
            mem::forget(s.generator::<()>(|_| drop(bomb)));
        }
    }
    assert_eq!(message_of(|| scope(|s| fill(s, trace))), "first");
    let run = || {
        scope(|s| {
            fill(s, trace);
            throw("body")
        })
    };
    assert_eq!(message_of(run), "body");
    let aborts = || {
        reset(|p| {
            scope(|s| {
                fill(s, trace);
                ctl::abort(p, ())
            })
        })
    };
    assert_eq!(message_of(aborts), "first");
    assert_eq!(trace.take(), "oldest oldest oldest");
}

#[test]
fn continuations_may_hold_each_other() {
    let trace = &Trace::default();
    scope(|s| {
        let (a, b) = (Rc::new(Cell::new(None)), Rc::new(Cell::new(None)));
        a.set(Some(kept(s, (trace.guard("a"), b.clone()))));
        b.set(Some(kept(s, (trace.guard("b"), a.clone()))));
    });
    assert_eq!(trace.take(), "b a");
}

#[test]
fn resuming_what_the_end_has_discarded_panics() {
    let trace = &Trace::default();
    scope(|s| {
        let newer = Rc::new(Cell::new(None::<(Step, Generator<()>)>));
        let own = Rc::new(Cell::new(None::<Step>));
        let (newer_slot, own_slot) = (newer.clone(), own.clone());
        let meddler = on_drop(move || {
            let (step, mut generator) = newer_slot.take().unwrap();
            trace.note(message_of(|| step.resume()));
            trace.note(message_of(|| generator.next()));
            trace.note(message_of(|| own_slot.take().unwrap().resume()));
        });
        own.set(Some(kept(s, meddler)));
        newer.set(Some((kept(s, ()), started(s, ()))));
    });
    let message =
        "cannot resume a continuation or generator that the end of its scope has discarded";
    assert_eq!(trace.take(), [message; 3].join(" "));
}

#[test]
fn a_generator_that_runs_inside_a_kept_body_ends_with_it() {
    let trace = &Trace::default();
    scope(|s| {
        let outer = reset(move |p| {
            let mut shared = s.generator(move |out| {
                let _frame = trace.guard("generator");
                out.yield_(());
            });
            shared.next();
            let _frame = trace.guard("body");
            shift(p, |k| Step::Paused(s.keep(k)));
            Step::Done
        });
        mem::forget(outer);
    });
    assert_eq!(trace.take(), "body generator");
}

#[test]
fn a_scope_may_itself_be_suspended_and_discarded() {
    let trace = &Trace::default();
    reset(|p| {
        scope(|s| {
            mem::forget(started(s, trace.guard("kept")));
            shift(p, |k| k.resume(()));
            trace.note("resumed");
            ctl::abort(p, ())
        })
    });
    assert_eq!(trace.take(), "resumed kept");
}
