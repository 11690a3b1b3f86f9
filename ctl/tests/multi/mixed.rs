//! `multi` with the one-shot core.

use std::cell::RefCell;

use ctl::multi::{self, once};
use ctl::{Generator, scope};

use crate::choose;
use crate::support::Trace;

#[test]
fn a_many_shot_capture_crosses_a_one_shot_reset_and_its_handler() {
    let all = multi::reset(|p| {
        vec![ctl::reset(|q| {
            let tens = 10 * choose(p, 2);
            tens + ctl::shift(q, |k| k.resume(choose(p, 2)) + 100)
        })]
    });
    assert_eq!(all, [100, 101, 110, 111]);
}

#[test]
fn a_many_shot_capture_crosses_a_generator() {
    let words = multi::reset(|p| {
        let letter = move || ["a", "b"][choose(p, 2) as usize];
        vec![scope(|s| {
            s.generator(|out| (0..2).for_each(|_| out.yield_(letter())))
                .collect::<String>()
        })]
    });
    assert_eq!(words, ["aa", "ab", "ba", "bb"]);
}

#[test]
fn a_search_inside_a_generator_yields_as_it_goes() {
    let trace = Trace::default();
    let inside = trace.clone();
    let mut found = Generator::new(move |out| {
        multi::reset(|p| {
            let _frame = inside.guard("run");
            out.yield_((choose(p, 3), choose(p, 3)));
            Vec::<()>::new()
        });
    });
    assert!(found.by_ref().take(4).eq([(0, 0), (0, 1), (0, 2), (1, 0)]));
    assert_eq!(trace.take(), "run run run");
    drop(found);
    assert_eq!(trace.take(), "run");
}

#[test]
fn a_one_shot_capture_outwards_is_a_side_effect() {
    let asked = |is_logged| {
        ctl::reset(|q| {
            let ask = || ctl::shift(q, |k| 1 + k.resume(()));
            multi::reset(|p| {
                if is_logged {
                    once(ask)
                } else {
                    ask()
                }
                vec![choose(p, 3)]
            });
            0
        })
    };
    assert_eq!((asked(false), asked(true)), (3, 1));
}

#[test]
fn a_replay_repeats_a_suspension_under_once_whose_both_sides_it_holds() {
    let trace = &Trace::default();
    let sums = multi::reset(|p| {
        let digits = |out: &ctl::Yielder<u32>| {
            multi::reset(|q| {
                once(|| trace.note("quiet"));
                once(|| out.yield_(100));
                let n = choose(q, 4);
                vec![once(|| out.yield_(n))]
            });
        };
        // The outer choice falls between two items, while a `once` is in progress.
        let (early, late) = scope(|s| {
            let mut digits = s.generator(digits);
            (
                digits.next().unwrap() + 10 * choose(p, 2),
                digits.sum::<u32>(),
            )
        });
        let exit = ctl::reset(|exit| once(|| ctl::abort(exit, 1000)));
        vec![early + late + exit + choose(p, 2)]
    });
    assert_eq!(sums, [1106, 1107, 1116, 1117]);
    assert_eq!(trace.take(), "quiet");
}

#[test]
fn a_one_shot_abort_ends_a_whole_search() {
    let first = ctl::reset(|done| {
        multi::reset(|p| match (choose(p, 9), choose(p, 9)) {
            (a, b) if a * b == 12 => ctl::abort(done, Some((a, b))),
            _ => Vec::<()>::new(),
        });
        None
    });
    assert_eq!(first, Some((2, 6)));
}

#[test]
fn a_one_shot_abort_may_strike_during_a_replay() {
    let fuel = std::cell::Cell::new(4_u32);
    let outcome = ctl::reset(|out_of_fuel| {
        Some(multi::reset(|p| {
            fuel.set(
                fuel.get()
                    .checked_sub(1)
                    .unwrap_or_else(|| ctl::abort(out_of_fuel, None)),
            );
            vec![(choose(p, 9), choose(p, 9))]
        }))
    });
    assert_eq!(outcome, None);
}

#[test]
fn a_generator_captures_to_whichever_delimiter_resumes_it() {
    let p = multi::Prompt::<String>::new();
    let items = std::rc::Rc::new(RefCell::new(Generator::new(move |out| {
        for n in 0..2 {
            out.yield_(multi::shift0(p, move |k| format!("<{}>", k.resume(n))));
        }
    })));
    let next = |name: &'static str| {
        let items = items.clone();
        p.reset(move || format!("{name}{:?}", items.borrow_mut().next()))
    };
    assert_eq!([next("a"), next("b")], ["<aSome(0)>", "<bSome(1)>"]);
}
