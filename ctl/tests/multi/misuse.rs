//! Each misuse panics at the caller's line, says what to do, and leaves the thread as it was.

use std::cell::Cell;

use ctl::multi::{Prompt, abort, control, control0, once, reset, shift, shift0};

use crate::support::{Trace, catch, line_below, message_of, on_drop, panic_of, throw};
use crate::{Step, choose};

#[track_caller]
fn assert_panics<T>(place: String, parts: &[&str], f: impl FnOnce() -> T) {
    let (message, at) = panic_of(f);
    assert!(parts.iter().all(|part| message.contains(part)), "{message}");
    assert_eq!(at, place);
    assert_eq!(reset(|p| vec![once(|| 1) + choose(p, 2)]), [1, 2]);
}

#[test]
fn no_delimiter() {
    let p = Prompt::<()>::new();
    let parts = &[
        "no delimiter for this prompt at level 1",
        "`Prompt<()>`",
        "`reset`",
    ];
    assert_panics(line_below(0), parts, || shift(p, |k| k.resume(())));
    assert_panics(line_below(0), parts, || shift0(p, |k| k.resume(())));
    assert_panics(line_below(0), parts, || control(p, |k| k.resume(())));
    assert_panics(line_below(0), parts, || control0(p, |k| k.resume(())));
    assert_panics(line_below(0), parts, || abort(p, ()));
    let too_low = || p.reset(move || abort(p.level(2), ()));
    assert!(message_of(too_low).contains("at level 2 or above"));
}

#[test]
fn nothing_is_captured_before_the_panic() {
    let trace = &Trace::default();
    let unset = Prompt::<()>::new();
    reset(|_| {
        let _frame = trace.guard("frame");
        message_of(|| abort(unset, ()));
        trace.note("goes on");
    });
    assert_eq!(trace.take(), "goes on frame");
}

#[test]
fn a_continuation_that_needs_a_delimiter_which_has_ended() {
    let outer = Prompt::<Step<u32>>::new();
    let place = line_below(3);
    let body = move |p| {
        let n = shift0(p, Step::Asks);
        Step::Is(n + shift0(outer, |k| k.resume(1_u32)))
    };
    let step = outer.reset(move || reset(body));
    assert_panics(place, &["no delimiter"], || step.give(1));
    let other = Prompt::<String>::new();
    let message = other.reset(move || message_of(|| step.give(1)));
    assert!(
        message.starts_with("no delimiter") && message.contains("Step<"),
        "{message}"
    );
}

#[test]
fn level_zero() {
    let p = Prompt::<()>::new();
    assert_panics(line_below(0), &["levels start at 1"], || p.level(0));
}

#[test]
fn a_capture_across_once() {
    let place = line_below(1);
    let run = || reset(|p| once(|| abort(p, ())));
    assert_panics(place, &["across `once`", "move the capture out"], run);
    assert_eq!(reset(|p| once(|| p.reset(move || abort(p, 1))) + 1), 2);
}

#[test]
fn a_replay_that_reaches_another_site() {
    let runs = &Cell::new(0);
    let (logged, reached) = (line_below(3), line_below(4));
    let body = move |p| {
        vec![match runs.replace(1) {
            0 => choose(p, 2),
            _ => once(|| 7_u32),
        }]
    };
    let parts = ["diverged", &logged, &reached, "ctl::multi::once"];
    assert_panics(reached.clone(), &parts, || reset(body));
}

#[test]
fn a_replay_that_reaches_another_type() {
    fn ask<T: Clone + Default + 'static>(p: Prompt<()>) -> T {
        shift0(p, |k| (0..2).for_each(|_| k.resume(T::default())))
    }
    let runs = &Cell::new(0);
    let body = move |p| match runs.replace(1) {
        0 => drop(ask::<String>(p)),
        _ => drop(ask::<Vec<u8>>(p)),
    };
    let message = message_of(|| reset(body));
    assert!(
        message.contains("asks for `alloc::vec::Vec<u8>`"),
        "{message}"
    );
    assert!(message.contains("got `alloc::string::String`"), "{message}");
}

#[test]
fn a_replay_that_ends_early() {
    let (ends, aborts) = (&Cell::new(false), &Cell::new(false));
    let (aborted, logged) = (line_below(3), line_below(4));
    let step = reset(move |p| match (ends.get(), aborts.get()) {
        (true, _) => Step::Is(0),
        (_, true) => abort(p, Step::Is(0)),
        _ => Step::Is(shift0(p, Step::Asks)),
    });
    aborts.set(true);
    let parts = ["it aborts at", &aborted, &logged, "use `ctl::abort`"];
    assert_panics(aborted.clone(), &parts, || step.give(1));
    ends.set(true);
    let parts = ["has ended", &line_below(1), &logged, "once"];
    assert_panics(line_below(0), &parts, || step.give(1));
    ends.set(false);
    aborts.set(false);
    assert_eq!(step.give(5).value(), 5);
}

#[test]
fn a_caught_panic_of_once_is_a_panic_in_the_replay_too() {
    let messages = reset(|p| {
        let message = message_of(|| once::<()>(|| throw("effect")));
        choose(p, 2);
        vec![message]
    });
    assert_eq!(messages[0], "effect");
    assert!(messages[1].starts_with("the closure of this `once` panicked"));
}

#[test]
fn a_destructor_may_use_once_when_a_replay_panics() {
    let (trace, runs) = (&Trace::default(), &Cell::new(0));
    let body = move |p| {
        let _tidy = on_drop(|| once(|| trace.note("tidy")));
        if runs.replace(1) == 1 {
            throw("replay");
        }
        vec![choose(p, 2)]
    };
    assert_eq!(message_of(|| reset(body)), "replay");
    assert_eq!(trace.take(), "tidy tidy");
}

#[test]
fn divergence_is_noticed_in_a_destructor_too() {
    let (trace, runs) = (&Trace::default(), &Cell::new(0));
    let body = move |p| {
        vec![if runs.replace(1) == 0 {
            choose(p, 2)
        } else {
            once(|| 7)
        }]
    };
    ctl::reset(|p| {
        let _searches = on_drop(|| trace.note(message_of(|| reset(body))));
        ctl::abort(p, ())
    });
    assert!(trace.take().starts_with("a replay has diverged"));
}

#[test]
fn a_swallowed_discard_comes_again_instead_of_an_outer_delimiter() {
    let trace = &Trace::default();
    reset(|p| {
        p.reset(move || {
            let _ = catch(|| shift0::<(), _>(p, drop));
            let again = catch(|| abort(p, ())).unwrap_err();
            trace.note(again.is::<ctl::Discarded>() && !p.is_set());
        });
        trace.note("outer goes on");
    });
    assert_eq!(trace.take(), "true outer goes on");
}
