//! What runs again, and what does not.

use std::cell::Cell;

use ctl::multi::{Prompt, control, once, reset, shift, shift0};

use crate::support::{Trace, on_drop};
use crate::{Step, choose};

#[test]
fn only_later_resumes_run_the_body_again() {
    let trace = Trace::default();
    let pairs = reset(|p| {
        trace.note("start");
        let a = choose(p, 2);
        once(|| trace.note(format!("a={a}")));
        vec![(a, choose(p, 2))]
    });
    assert_eq!(pairs, [(0, 0), (0, 1), (1, 0), (1, 1)]);
    assert_eq!(trace.take(), "start a=0 start start a=1 start");
}

#[test]
fn a_replayed_capture_does_not_run_its_handler() {
    let handled = &Cell::new(0);
    let all = reset(|p| {
        let base = shift0(p, |k| k.resume(handled.replace(handled.get() + 1) + 10));
        vec![base + choose(p, 3)]
    });
    assert_eq!((all, handled.get()), (vec![10, 11, 12], 1));
}

#[test]
fn an_escaped_continuation_replays_unless_it_was_detached() {
    for (detaches, expected) in [
        (false, "start frame handled start frame"),
        (true, "start handled frame"),
    ] {
        let trace = Trace::default();
        let inside = trace.clone();
        let step = reset(move |p| {
            inside.note("start");
            let _frame = inside.guard("frame");
            Step::Is(shift0(p, move |k| {
                Step::Asks(if detaches { k.detach() } else { k })
            }))
        });
        trace.note("handled");
        assert_eq!(step.give(4).value(), 4);
        assert_eq!(trace.take(), expected);
    }
}

#[test]
fn escaped_continuations_borrow_and_branch_in_any_order() {
    let digits = String::from("0123456789");
    let root = reset(|p| {
        let digit = || shift0(p, Step::Asks) as usize;
        Step::Is([digit(), digit(), digit()].map(|n| &digits[n..=n]).concat())
    });
    let (one, two) = (root.give(1), root.give(2));
    let (one_three, two_four) = (one.give(3), two.give(4));
    drop((root, two));
    let leaves = [
        two_four.give(5),
        one_three.give(6),
        one.give(7).give(8),
        two_four.give(9),
    ];
    assert_eq!(leaves.map(Step::value), ["245", "136", "178", "249"]);
}

#[test]
fn replays_of_one_body_may_interleave() {
    type Text = Step<'static, String>;
    thread_local!(static OTHER: Cell<Option<Text>> = const { Cell::new(None) });
    let root: Text = reset(|p| {
        let ask = || shift0(p, Step::Asks);
        let a = ask();
        // Between two entries of one branch, replay another that shares the first.
        if let Some(other) = OTHER.take() {
            assert_eq!(other.give(9).value(), "1 7 8 9");
        }
        Step::Is(format!("{a} {} {} {}", ask(), ask(), ask()))
    });
    let shared = root.give(1);
    let (left, right) = (shared.give(2).give(3), shared.give(7).give(8));
    OTHER.set(Some(right));
    assert_eq!(left.give(4).value(), "1 2 3 4");
}

#[test]
fn an_inner_continuation_remembers_an_outer_capture() {
    let (outer, inner) = (Prompt::new(), Prompt::new());
    let step = outer.reset(move || {
        inner.reset(move || {
            let a: u32 = shift(outer, |k| k.resume(30));
            Step::Is(a + shift0(inner, Step::Asks))
        })
    });
    assert!(!outer.is_set());
    assert_eq!([1, 2].map(|n| step.give(n).value()), [31, 32]);
}

#[test]
fn is_set_answers_a_replay_as_it_did_at_first() {
    let seen = reset(|p| {
        let before = p.is_set();
        control(p, Step::Asks);
        Step::Is((before, p.is_set()))
    });
    assert_eq!(seen.give(0).value(), (true, false));
}

#[test]
fn once_in_a_clone_or_a_destructor_does_not_upset_the_log() {
    struct Traced;
    impl Clone for Traced {
        fn clone(&self) -> Self {
            once(|| ());
            Self
        }
    }
    let guard = || on_drop(|| once(|| ()));
    let all = reset(|p| {
        let _parked = guard();
        shift(p, move |k| {
            drop(k);
            vec![choose(p, 2)]
        })
    });
    let replayed = reset(|p| {
        let moved = guard();
        once(|| drop(moved));
        once(|| Traced);
        shift0(p, |k| k.resume(Traced));
        let moved = guard();
        shift0(p, |k| (drop(moved), k.resume(())).1);
        vec![choose(p, 2)]
    });
    assert_eq!([all, replayed], [[0, 1], [0, 1]]);
}

#[test]
fn a_prompt_made_in_once_may_travel_in_a_resume_value() {
    let sums = reset(|p| {
        let q: Prompt<u32> = once(Prompt::new);
        let q_again = shift0(p, move |k| k.resume(q));
        let n = choose(p, 2);
        vec![q.reset(move || 100 + shift0(q_again, move |k| k.resume(n)))]
    });
    assert_eq!(sums, [100, 101]);
}
