//! What is dropped, and when.

use std::mem;
use std::panic::resume_unwind;
use std::sync::Mutex;

use ctl::{Cont, Discarded, Generator, abort, reset, shift};

use crate::support::{Trace, catch, message_of, on_drop, throw};
use crate::{Step, pause};

#[test]
fn frames_drop_innermost_first_when_the_continuation_does() {
    let trace = Trace::default();
    reset(|p| {
        let _a = trace.guard("a");
        reset(|_| {
            let _b = trace.guard("b");
            let _c = trace.guard("c");
            shift(p, |k: Cont<(), ()>| {
                trace.note("handler");
                drop(k);
                trace.note("dropped");
            });
        });
        trace.note("unreachable");
    });
    assert_eq!(trace.take(), "handler c b a dropped");
}

#[test]
fn abort_drops_the_frames_and_the_captures_but_not_its_value() {
    let trace = &Trace::default();
    let captured = trace.guard("captured");
    let value = reset(move |p| {
        let _captured = &captured;
        let _local = trace.guard("local");
        abort(p, trace.guard("value"))
    });
    assert_eq!(trace.take(), "local captured");
    drop((value, reset(|p| abort(p, trace.guard("bare")))));
    assert_eq!(trace.take(), "value bare");
}

#[test]
fn nothing_drops_while_a_body_is_suspended() {
    let trace = Trace::default();
    let start = || {
        let guard = trace.guard("guard");
        reset(move |p| {
            let _guard = guard;
            pause(p);
            Step::Done
        })
    };
    let (resumed, dropped) = (start(), start());
    assert_eq!(trace.take(), "");
    assert!(resumed.resume().is_done());
    assert_eq!(trace.take(), "guard");
    drop(dropped);
    assert_eq!(trace.take(), "guard");
}

#[test]
fn a_forgotten_continuation_is_discarded_when_its_handler_ends() {
    let trace = Trace::default();
    reset(|p| {
        let _frame = trace.guard("frame");
        shift(p, |k: Cont<(), ()>| {
            mem::forget(k);
            trace.note("handler");
        })
    });
    assert_eq!(trace.take(), "handler frame");
}

#[test]
fn a_handlers_answer_is_dropped_if_the_discard_after_it_panics() {
    let trace = &Trace::default();
    let forgets = |k: Cont<(), _>| {
        mem::forget(k);
        trace.guard("answer")
    };
    let run = || {
        reset(|p| {
            catch(|| shift(p, forgets)).map_or_else(|_| throw("body"), |()| trace.guard("end"))
        })
    };
    assert_eq!(
        (message_of(run), trace.take()),
        ("body".into(), "answer".into())
    );
}

#[test]
fn swapped_continuations_stay_apart() {
    let trace = &Trace::default();
    let start = |name: &'static str| {
        let guard = trace.guard(name);
        reset(move |p| {
            let _guard = guard;
            pause(p);
            Step::Done
        })
    };
    let (mut a, mut b) = (start("a"), start("b"));
    mem::swap(&mut a, &mut b);
    drop(a);
    b.resume();
    assert_eq!(trace.take(), "b a");
}

#[test]
fn a_discard_releases_and_poisons_a_lock() {
    let lock = Mutex::new(());
    reset(|p| {
        let _held = lock.lock();
        abort(p, ())
    });
    assert!(matches!(
        lock.try_lock(),
        Err(std::sync::TryLockError::Poisoned(_))
    ));
}

#[test]
fn a_discard_finishes_a_running_generator() {
    let trace = &Trace::default();
    reset(|p| {
        ctl::scope(|s| {
            let mut items = s.generator::<()>(|_| {
                let _frame = trace.guard("frame");
                abort(p, ())
            });
            let payload = catch(|| items.next()).unwrap_err();
            trace.note(items.next().is_none());
            resume_unwind(payload)
        })
    });
    assert_eq!(trace.take(), "frame true");
}

#[test]
fn a_swallowed_discard_comes_again_and_the_answer_is_dropped() {
    let trace = &Trace::default();
    let answer = reset(|p| {
        let first = catch(|| abort(p, trace.guard("first"))).unwrap_err();
        let second = catch(|| abort(p, trace.guard("second"))).unwrap_err();
        let third = catch(|| shift(p, |k| k.resume(()))).unwrap_err();
        trace.note([first, second, third].iter().all(|it| it.is::<Discarded>()));
        trace.guard("body")
    });
    assert_eq!(trace.take(), "second true body");
    drop(answer);
    assert_eq!(trace.take(), "first");
}

#[test]
fn a_panic_after_a_swallowed_discard_can_be_caught() {
    let trace = &Trace::default();
    let run = || {
        reset(|p| {
            let _ = catch(|| abort(p, trace.guard("value")));
            throw("afterwards")
        })
    };
    assert_eq!(message_of(run), "afterwards");
    assert_eq!(trace.take(), "value");
}

#[test]
fn a_stolen_payload_is_an_ordinary_panic() {
    let mut stolen = None;
    reset(|p| stolen = catch(|| abort(p, ())).err());
    // This fiber reuses the stack, and so the address, of the one that was discarded.
    let outcome = catch(|| reset(|_| -> u8 { resume_unwind(stolen.unwrap()) }));
    assert!(outcome.unwrap_err().is::<Discarded>());
}

#[test]
fn a_destructor_may_use_continuations_of_its_own() {
    let trace = &Trace::default();
    reset(|p| {
        let _reentrant = on_drop(|| {
            trace.note(reset(|q| 1 + shift(q, |k| k.resume(1))));
            reset(|q| {
                let _inner = trace.guard("inner");
                abort(q, ())
            });
        });
        abort(p, ())
    });
    assert_eq!(trace.take(), "2 inner");
}

#[test]
fn a_long_chain_of_continuations_drops() {
    let trace = Trace::default();
    let innermost = trace.guard("innermost");
    let mut chain = Generator::<()>::new(move |_| drop(innermost));
    for _ in 0..2000 {
        let inner = chain;
        chain = Generator::new(move |out| {
            let _inner = inner;
            out.yield_(());
        });
        chain.next();
    }
    drop(chain);
    assert_eq!(trace.take(), "innermost");
}
