//! `ctl::search`, rule by rule.

use std::cell::Cell;
use std::ops::ControlFlow::{Break, Continue};
use std::rc::Rc;

use ctl::search::{Search, require, solutions};

use crate::support::{Trace, catch, line_below, message_of, panic_of, throw};

fn all<T>(body: impl Fn(&mut Search) -> Option<T>) -> Vec<T> {
    solutions(body).collect()
}

#[test]
fn it_is_lazy_depth_first_and_fused() {
    let trace = Trace::default();
    let mut pairs = solutions(|s| {
        let a = s.choose(0..2)?;
        s.once(|| trace.note(a));
        Some((a, s.choose("xy".chars())?))
    });
    assert_eq!(trace.take(), "");
    assert_eq!((pairs.nth(1), trace.take()), (Some((0, 'y')), "0".into()));
    assert!(pairs.by_ref().eq([(1, 'x'), (1, 'y')]));
    assert_eq!((pairs.next(), trace.take()), (None, "1".into()));
    assert_eq!(
        (all(|_| Some(1)), all(|s| s.choose(0..0))),
        (vec![1], vec![])
    );
}

#[test]
fn options_may_borrow_lack_clone_be_endless_or_be_of_unknown_number() {
    struct Unique(u32);
    let table = [Unique(1), Unique(2)];
    let found = solutions(|s| {
        let (n, unit) = (s.choose((0..).map(Unique))?, s.choose(&table)?);
        s.choose((0..4).filter(|odd| odd % 2 == 1))
            .map(|odd| 100 * n.0 + 10 * unit.0 + odd)
    });
    assert!(found.take(5).eq([11, 13, 21, 23, 111]));
}

#[test]
fn a_failure_that_the_body_swallows_fails_all_the_same() {
    type Failure = fn(&mut Search) -> Option<u8>;
    let failures: [Failure; 4] = [
        |s| s.choose(0..0),
        |s| s.call(|_| None),
        |s| s.iterate((), |_, ()| None),
        |s| s.fold(0..1, 0, |_, _, _| None),
    ];
    for fail in failures {
        let found = all(|s| {
            let n = s.choose(0..3)?;
            if n == 1 && fail(s).is_none() {
                assert_eq!(
                    (s.choose([1]), s.first(|_| Some(1)), s.once(|| 1)),
                    (None, None, 1)
                );
            }
            Some(n)
        });
        assert_eq!(found, [0, 2]);
        assert!(all(|s| s.call(|s| fail(s).or(Some(9)))).is_empty());
    }
}

#[test]
fn first_cuts_and_its_failure_may_be_caught() {
    let runs = Cell::new(0);
    let found = all(|s| {
        let n = s.choose([9, 7])?;
        let divisor = s.first(|s| {
            runs.set(runs.get() + 1);
            s.choose(2..n).filter(|d| n % d == 0)
        });
        Some((divisor, s.choose(0..2)?))
    });
    assert_eq!(found, [(Some(3), 0), (Some(3), 1), (None, 0), (None, 1)]);
    assert_eq!(runs.get(), 2 + 5);
}

#[test]
fn a_later_option_runs_one_round_and_a_later_choice_runs_none() {
    let rounds = Cell::new(0);
    let found = all(|s| {
        let number = s.fold(0..3, 0, |s, number, _| {
            rounds.set(rounds.get() + 1);
            Some(2 * number + s.choose(0..2)?)
        })?;
        Some(2 * number + s.choose(0..2)?)
    });
    assert_eq!((found, rounds.get()), ((0..16).collect(), 2 + 4 + 8));
}

#[test]
fn a_fold_that_never_goes_back_walks_its_items_once() {
    let steps = Cell::new(0);
    let items = (0..1000).inspect(|_| steps.set(steps.get() + 1));
    assert_eq!(
        all(|s| s.fold(items.clone(), 0, |s, sum, n| s.choose([sum + n]))),
        [499_500]
    );
    assert_eq!(steps.get(), 1000);
}

#[test]
fn a_deep_search_takes_no_stack_and_drops_its_states() {
    let state = Rc::new(());
    let mut found = solutions(|s| {
        s.iterate((0, state.clone()), |s, (depth, state)| {
            s.choose(0..2)?;
            Some(if depth == 100_000 {
                Break(depth)
            } else {
                Continue((depth + 1, state))
            })
        })
    });
    assert_eq!(found.nth(3), Some(100_000));
    assert!(Rc::strong_count(&state) > 90_000);
    drop(found);
    assert_eq!(Rc::strong_count(&state), 1);
}

#[test]
fn branch_and_bound_reads_its_bound_in_once() {
    let best = Cell::new(u32::MAX);
    let totals = solutions(|s| {
        s.fold([[5, 1], [7, 2], [3, 9]], 0, |s, total, costs| {
            let total = total + s.choose(costs)?;
            require(total < s.once(|| best.get()))?;
            Some(total)
        })
    });
    assert!(totals.inspect(|&total| best.set(total)).eq([15, 10, 6]));
}

#[test]
fn a_panic_ends_the_iterator() {
    let mut found = solutions(|s| Some(s.choose(0..3)?).filter(|&n| n != 1 || throw("body")));
    assert_eq!(
        (message_of(|| found.nth(1)), found.next()),
        ("body".into(), None)
    );
}

/// Checks the panic of a search whose body gets `true` in its first run, and `false` after.
#[track_caller]
fn diverges(parts: &[&str], body: impl Fn(&mut Search, bool) -> Option<u8>) -> String {
    let is_first = Cell::new(true);
    let (message, place) = panic_of(|| all(|s| body(s, is_first.replace(false))));
    assert!(message.starts_with("a replay has diverged"), "{message}");
    assert!(parts.iter().all(|part| message.contains(part)), "{message}");
    place
}

#[test]
fn a_replay_that_meets_another_site_names_both() {
    let (logged, met) = (line_below(2), line_below(3));
    let place = diverges(&[&logged, &met], |s, is_first| match is_first {
        true => s.choose(0..2),
        false => s.choose(0..2),
    });
    assert_eq!(place, met);
    diverges(&["asks for `()`", "took option 1"], |s, is_first| {
        (!is_first).then(|| s.once(|| ()));
        s.choose(0..2)
    });
    diverges(&["makes a choice", "got `()`"], |s, is_first| {
        is_first.then(|| s.once(|| ()));
        s.choose(0..2)
    });
}

#[test]
fn a_replay_that_meets_another_type_never_gets_the_old_value() {
    fn read<T: Clone + Default + 'static>(s: &mut Search, in_a_loop: bool) {
        match in_a_loop {
            true => drop(s.call(|_| Some(T::default()))),
            false => drop(s.once(T::default)),
        }
    }
    for in_a_loop in [false, true] {
        diverges(&["u8", "String"], |s, is_first| {
            (if is_first { read::<u8> } else { read::<String> })(s, in_a_loop);
            s.choose(0..2)
        });
    }
}

#[test]
fn a_replay_that_finds_fewer_options_panics() {
    diverges(&["fewer options"], |s, is_first| {
        s.choose(0..1 + u8::from(is_first))
    });
    diverges(&["fewer options"], |s, is_first| {
        s.choose((0..2).filter(|_| is_first))
    });
    diverges(&["fewer options"], |s, is_first| {
        s.choose(0..u8::from(is_first)).and(s.choose(0..2))
    });
}

#[test]
fn a_replay_that_ends_early_names_both_places() {
    let logged = line_below(2);
    let ends = |s: &mut Search, is_first: bool| match is_first {
        true => s.choose(0..2),
        false => None,
    };
    diverges(&["ends", &logged, "search.rs"], ends);
    let started = line_below(2);
    diverges(&["ends", &logged, &started], |s, is_first| {
        s.call(|s| ends(s, is_first))
    });
}

#[test]
fn a_panic_that_the_body_catches_is_not_replayed_as_a_result() {
    let messages = all(|s| {
        let message = message_of(|| s.once::<()>(|| throw("effect")));
        s.choose(0..2).map(|_| message)
    });
    assert!(messages[0] == "effect" && messages[1].contains("the earlier run panicked"));

    let fails = |s: &mut Search| s.call(|s| s.choose(0..3).filter(|&n| n == 0 || throw("round")));
    let message = message_of(|| all(|s| catch(|| fails(s)).unwrap_or(Some(9))));
    assert!(message.starts_with("a replay has diverged"), "{message}");
}
