//! Values that go in, come out, and end a coroutine.

use ctl::CoroutineState::{Complete, Yielded};
use ctl::{Coroutine, reset, scope, shift};

use crate::support::{Trace, line_below, message_of, panic_of, throw};

#[test]
fn the_first_value_goes_to_the_body_and_later_ones_to_its_yields() {
    let mut c = Coroutine::new(|out, mut sum: u32| {
        while sum < 10 {
            sum += out.yield_(sum);
        }
        "full"
    });
    let states = [4, 5, 6].map(|n| (c.resume(n), c.is_finished()));
    assert_eq!(
        states,
        [
            (Yielded(4), false),
            (Yielded(9), false),
            (Complete("full"), true)
        ]
    );
}

#[test]
fn each_value_is_dropped_once_by_whoever_ends_up_with_it() {
    let trace = Trace::default();
    let inside = trace.clone();
    let mut c = Coroutine::new(move |out, first| {
        let second = out.yield_(first);
        drop(out.try_yield(second));
        inside.guard("result")
    });
    let states = ["a", "b", "c"].map(|name| c.resume(trace.guard(name)));
    assert_eq!(trace.take(), "c");
    drop((states, c));
    assert_eq!(trace.take(), "a b result");
}

#[test]
fn a_resume_after_the_end_panics_at_its_caller_and_drops_its_value() {
    let trace = Trace::default();
    let mut c = Coroutine::<(), _>::new(|_, _| ());
    assert_eq!(c.resume(trace.guard("first")), Complete(()));
    let line = line_below(1);
    let (message, place) = panic_of(|| c.resume(trace.guard("late")));
    assert!(message.contains("has finished") && message.contains("`is_finished`"));
    assert_eq!((place, trace.take()), (line, "first late".into()));
}

#[test]
fn a_panic_finishes_the_coroutine() {
    let mut c = Coroutine::<()>::new(|_, ()| throw("body"));
    assert_eq!(message_of(|| c.resume(())), "body");
    assert_eq!(format!("{c:?}"), "Coroutine { finished: true, .. }");
}

#[test]
fn a_scoped_coroutine_borrows_in_all_three_directions() {
    let (text, mut seen) = (String::from("ab cd"), Vec::new());
    let states = scope(|s| {
        let mut c = s.coroutine(|out, word: &str| {
            seen.push(word);
            seen.push(out.yield_(&word[1..]));
            &text[..1]
        });
        [c.resume(&text[..2]), c.resume(&text[3..])]
    });
    assert_eq!(
        (states, seen),
        ([Yielded("b"), Complete("a")], vec!["ab", "cd"])
    );
}

#[test]
fn a_yield_crosses_inner_coroutines_and_resets() {
    let mut outer = Coroutine::new(|outer, first: u32| {
        scope(|s| {
            let mut inner = s.coroutine(|inner, n: u32| {
                reset(|p| inner.yield_(outer.yield_(n)) + shift(p, |k| k.resume(100)))
            });
            [inner.resume(first), inner.resume(20)]
        })
    });
    assert_eq!(outer.resume(1), Yielded(1));
    assert_eq!(outer.resume(2), Complete([Yielded(2), Complete(120)]));
}
