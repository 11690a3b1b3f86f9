//! Another library's coroutines, around ours and inside them.

use corosensei::{Coroutine, CoroutineResult, Yielder};
use ctl::{grow, multi, reset, shift};

use crate::support::message_of;
use crate::{Step, pause};

#[test]
fn a_foreign_coroutine_suspends_across_our_delimiters() {
    let p = multi::Prompt::<i32>::new();
    let mut foreign = Coroutine::new(move |yielder: &Yielder<i32, ()>, _| {
        reset(|q| {
            let n = multi::reset(|r| yielder.suspend(()) + multi::shift0(r, |k| k.resume(10)));
            n + shift(q, |k| k.resume(100)) + i32::from(p.is_set())
        })
    });
    foreign.resume(0);
    let slot = std::cell::Cell::new(Some(foreign));
    let answer = p.reset(move || slot.take().unwrap().resume(1).as_return().unwrap());
    assert_eq!(answer, 111);
}

#[test]
fn a_suspended_foreign_coroutine_leaves_no_delimiter_behind() {
    let p = multi::Prompt::<()>::new();
    let mut foreign = Coroutine::new(move |yielder: &Yielder<(), ()>, ()| {
        // The body must be `'static`, as the prompt is.
        let yielder = std::ptr::from_ref(yielder);
        // SAFETY: the body runs only inside this coroutine.
        p.reset(move || unsafe { &*yielder }.suspend(()));
    });
    assert_eq!(foreign.resume(()), CoroutineResult::Yield(()));
    assert!(!p.is_set());
    assert!(message_of(|| multi::abort(p, ())).starts_with("no delimiter"));
    assert_eq!(foreign.resume(()), CoroutineResult::Return(()));
}

#[test]
fn a_dynamic_capture_does_not_cross_a_foreign_stack() {
    let message = multi::reset(|p| {
        let capture = move |_: &Yielder<(), ()>, ()| message_of(|| multi::abort(p, String::new()));
        Coroutine::new(capture).resume(()).as_return().unwrap()
    });
    assert!(message.starts_with("no delimiter"), "{message}");
}

#[test]
fn resumes_and_recursions_grow_from_a_foreign_stack() {
    fn depth(n: u32) -> u32 {
        let padding = std::hint::black_box([1_u8; 1000]);
        if n == 0 {
            0
        } else {
            grow(|| depth(n - 1)) + u32::from(padding[0])
        }
    }
    let step = reset(|p| {
        pause(p);
        Step::Done
    });
    let mut foreign =
        Coroutine::new(|_: &Yielder<(), ()>, ()| (depth(5000), step.resume().is_done()));
    assert_eq!(foreign.resume(()), CoroutineResult::Return((5000, true)));
}
