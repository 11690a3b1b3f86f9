//! Panics, and the backtraces that go with them.

use std::backtrace::Backtrace;
use std::hint::black_box;
use std::panic::resume_unwind;
use std::thread;

use ctl::{Cont, Generator, grow, on_stack, reset, shift};

use crate::support::{Trace, catch, message_of, on_drop, throw};
use crate::{Step, pause};

#[test]
fn a_payload_arrives_intact() {
    let payload = catch(|| reset(|_| reset(|_| resume_unwind(Box::new([1, 2, 3])))));
    assert_eq!(payload.unwrap_err().downcast_ref(), Some(&[1, 2, 3]));
    assert_eq!(
        message_of(|| on_stack(2 << 20, || grow(|| throw("deep")))),
        "deep"
    );
}

#[test]
fn a_panic_in_the_body_comes_out_of_resume() {
    let answer = reset(|p| {
        shift(p, |k| message_of(|| k.resume(())));
        throw("body")
    });
    assert_eq!(answer, "body");
}

#[test]
fn a_panic_in_a_handler_discards_the_body_which_cannot_catch_it() {
    let trace = Trace::default();
    let run = || {
        reset(|p| {
            let _frame = trace.guard("frame");
            let caught = catch(|| shift(p, |_k: Cont<(), ()>| throw("handler"))).unwrap_err();
            trace.note(caught.is::<ctl::Discarded>());
        })
    };
    assert_eq!(message_of(run), "handler");
    assert_eq!(trace.take(), "true frame");
    assert!(!thread::panicking());
}

#[test]
fn continuations_drop_during_another_panic() {
    let trace = Trace::default();
    let (a, b) = (trace.guard("detached"), trace.guard("generator"));
    let run = || {
        let _step = reset(move |p| {
            let _a = a;
            pause(p);
            Step::Done
        });
        let mut items = Generator::new(move |out| out.yield_(&b as *const _));
        items.next();
        throw("outer")
    };
    assert_eq!(message_of(run), "outer");
    assert_eq!(trace.take(), "generator detached");
}

#[test]
fn a_capture_that_panics_as_it_drops_is_reported() {
    let bomb = on_drop(|| throw("capture"));
    let unstarted = Generator::<()>::new(move |_| drop(bomb));
    assert_eq!(message_of(|| drop(unstarted)), "capture");
}

#[test]
fn a_destructor_that_suspends_leaves_the_thread_panicking() {
    let step = reset(|p| {
        let _ = catch(|| {
            let _suspends = on_drop(|| pause(p));
            throw("inside")
        });
        Step::Done
    });
    let was_panicking = thread::panicking();
    assert!(step.resume().is_done() && was_panicking && !thread::panicking());
}

#[test]
fn an_impossible_stack_is_a_panic_that_changes_nothing() {
    for bytes in [
        usize::MAX,
        usize::MAX - (1 << 20),
        usize::MAX / 2,
        usize::MAX / 8,
    ] {
        if bytes < 1 << 31 {
            // A system with 32-bit addresses may have that much to give.
            continue;
        }
        let message = reset(|_| message_of(|| on_stack(bytes, || ())));
        assert!(message.starts_with("ctl: cannot map a stack"), "{message}");
    }
    assert_eq!(reset(|p| shift(p, |k| k.resume(1))), 1);
}

#[test]
#[cfg_attr(
    all(emulator = "wine", target_env = "msvc"),
    ignore = "wine finds few names in MSVC's kind of debugging information"
)]
fn a_backtrace_runs_out_to_the_latest_resumer() {
    #[inline(never)]
    fn inside_the_body() -> String {
        black_box(Backtrace::force_capture()).to_string()
    }
    #[inline(never)]
    fn first_resumer(traces: &mut Generator<String>) -> String {
        black_box(traces.next()).unwrap()
    }
    #[inline(never)]
    fn second_resumer(traces: &mut Generator<String>) -> String {
        reset(|_| traces.next()).expect("a second trace")
    }
    let mut traces = Generator::new(|out| {
        reset(|_| (0..2).for_each(|_| out.yield_(inside_the_body())));
    });
    let names = |trace: String| {
        ["inside_the_body", "first_resumer", "second_resumer"].map(|name| trace.contains(name))
    };
    assert_eq!(names(first_resumer(&mut traces)), [true, true, false]);
    assert_eq!(names(second_resumer(&mut traces)), [true, false, true]);
}
