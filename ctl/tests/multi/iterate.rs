//! Checkpoints, and long loops of `control`.

use std::cell::Cell;
use std::hint::black_box;
use std::ops::ControlFlow::{Break, Continue};

use ctl::multi::{Prompt, abort, control, control0, iterate, once, reset, shift0};
use ctl::{grow, scope};

use crate::support::{Trace, line_below, message_of, on_drop};
use crate::{Step, choose};

/// Three binary digits, each chosen in a round that counts itself.
fn digits(p: Prompt<Vec<u32>>, rounds: &Cell<u32>) -> u32 {
    iterate(1, |number| {
        rounds.set(rounds.get() + 1);
        let number = 2 * number + choose(p, 2);
        if number >= 8 {
            Break(number - 8)
        } else {
            Continue(number)
        }
    })
}

/// How many rounds run, when `around` stands between the delimiter and the loop.
fn rounds_under(around: impl Fn(&dyn Fn() -> u32) -> u32) -> u32 {
    let rounds = &Cell::new(0);
    let all = reset(|p| vec![2 * around(&|| digits(p, rounds)) + choose(p, 2)]);
    assert!(all.into_iter().eq(0..16));
    rounds.get()
}

#[test]
fn a_replay_runs_one_round_and_none_of_a_loop_that_has_ended() {
    assert_eq!(rounds_under(|body| body()), 14);
}

#[test]
fn it_is_a_plain_loop_where_its_fiber_is_no_delimiter() {
    assert_eq!(rounds_under(|body| ctl::reset(|_| body())), 48);
    assert_eq!(
        rounds_under(|body| scope(|s| s.generator(|out| out.yield_(body())).sum())),
        48
    );
    let count = || iterate(0, |n| if n == 3 { Break(n) } else { Continue(n + 1) });
    assert_eq!(
        (count(), reset(|p| vec![once(count) + choose(p, 2)])),
        (3, vec![3, 4])
    );
}

#[test]
fn a_replay_may_run_low_at_another_depth_than_the_first_run() {
    fn descend(kibibytes: u32, body: &dyn Fn() -> u32) -> u32 {
        let padding = black_box([0_u8; 1024]);
        match kibibytes {
            0 => grow(body),
            _ => descend(kibibytes - 1, body) + u32::from(black_box(&padding)[0]),
        }
    }
    let depth = if cfg!(debug_assertions) { 390 } else { 800 };
    for first in [0, 1] {
        let runs = Cell::new(first);
        let alternating =
            |body: &dyn Fn() -> u32| descend(runs.replace(runs.get() + 1) % 2 * depth, body);
        assert_eq!(rounds_under(alternating), 14);
    }
}

#[test]
fn continuations_of_any_round_stay_good() {
    let root = reset(|p| {
        Step::Is(iterate(String::new(), |text| match shift0(p, Step::Asks) {
            0 => Break(text),
            n => Continue(format!("{text}{n}")),
        }))
    });
    let (one, two) = (root.give(1), root.give(2));
    let ends = [one.give(3).give(4), two.give(5), one.give(6), root];
    assert_eq!(
        ends.map(|step| step.give(0).value()),
        ["134", "25", "16", ""]
    );
}

#[test]
fn an_old_checkpoint_is_dropped_as_the_loop_goes_on() {
    let trace = &Trace::default();
    reset(|_| {
        iterate((0, None), |(n, _)| {
            trace.note(format!("round{n}"));
            let state = std::rc::Rc::new(trace.guard(n));
            if n == 2 {
                Break(())
            } else {
                Continue((n + 1, Some(state)))
            }
        })
    });
    assert_eq!(trace.take(), "round0 round1 0 round2 2 1");
}

#[test]
fn a_loop_that_diverges_names_both_places() {
    let runs = &Cell::new(0);
    let (started, chosen) = (line_below(2), line_below(3));
    let skips_a_choice = move |p| {
        iterate((), |()| match runs.replace(1) {
            0 => Break(vec![choose(p, 2)]),
            _ => Break(vec![]),
        })
    };
    let message = message_of(|| reset(skips_a_choice));
    assert!(
        ["diverged", &started, &chosen]
            .iter()
            .all(|it| message.contains(it)),
        "{message}"
    );

    fn any_state<S: Clone + Default + 'static>(p: Prompt<Vec<u32>>) -> Vec<u32> {
        iterate(S::default(), |_| Break(vec![choose(p, 2)]))
    }
    let changes_type = move |p| {
        if runs.replace(0) == 1 {
            any_state::<u8>(p)
        } else {
            any_state::<String>(p)
        }
    };
    let message = message_of(|| reset(changes_type));
    assert!(
        message.contains("String>` at") && message.contains("u8>` at"),
        "{message}"
    );
}

#[test]
fn a_destructor_may_loop_while_a_replay_panics() {
    let (trace, runs) = (&Trace::default(), &Cell::new(0));
    let body = move |p| {
        let _tidy = on_drop(|| trace.note(iterate(1, Break::<u8, _>)));
        assert!(runs.replace(1) == 0, "replay");
        vec![choose(p, 2)]
    };
    assert_eq!(
        (message_of(|| reset(body)), trace.take()),
        ("replay".into(), "1 1".into())
    );
}

#[test]
fn captures_and_effects_find_their_way_through_a_long_loop_of_control() {
    let trace = &Trace::default();
    let all = reset(|outer| {
        let sum = reset(|p| {
            let ones: u32 = (0..50)
                .map(|_| control(p, |k| k.resume(1) + once(|| 1)))
                .sum();
            once(|| trace.note(ones));
            let chosen = choose(outer, 2);
            control0(p, move |k| p.reset(move || k.resume(())));
            ones + 1000 * chosen
        });
        vec![sum]
    });
    assert_eq!((all, trace.take()), (vec![100, 1100], "50".into()));
}

#[test]
fn a_barrier_in_the_midst_of_a_loop_of_control_is_not_skipped() {
    let outer = Prompt::new();
    let is_set = outer.reset(move || {
        reset(|p| {
            for round in 0..9 {
                control(p, move |k| match round {
                    4 => once(|| {
                        p.reset({
                            let k = k.clone();
                            move || k.resume(())
                        })
                    }),
                    _ => k.resume(()),
                });
                assert_eq!(outer.is_set(), round < 4);
            }
            abort(p, outer.is_set())
        })
    });
    assert!(!is_set);
}
