//! One drop for each construction.

use std::cell::{Cell, RefCell};
use std::collections::BTreeSet;

use ctl::multi::{Cont, once, reset, shift, shift0};
use fastrand::Rng;

use crate::support::{Trace, catch, throw};
use crate::{Step, choose};

thread_local! {
    static ALIVE: RefCell<BTreeSet<u64>> = RefCell::default();
    static BUILT: Cell<u64> = const { Cell::new(0) };
    /// How many clones and drops are left until one panics.
    static FUSE: Cell<u32> = const { Cell::new(0) };
}

struct Counted(u64);

fn burn_fuse() {
    if FUSE.replace(FUSE.get().saturating_sub(1)) == 1 && !std::thread::panicking() {
        throw("fuse");
    }
}

impl Counted {
    fn new() -> Self {
        let id = BUILT.replace(BUILT.get() + 1);
        ALIVE.with_borrow_mut(|alive| alive.insert(id));
        Self(id)
    }
}

impl Clone for Counted {
    fn clone(&self) -> Self {
        assert!(ALIVE.with_borrow(|alive| alive.contains(&self.0)));
        burn_fuse();
        Self::new()
    }
}

impl Drop for Counted {
    fn drop(&mut self) {
        if !ALIVE.with_borrow_mut(|alive| alive.remove(&self.0)) {
            std::process::abort();
        }
        burn_fuse();
    }
}

#[test]
fn any_pattern_of_resumes_clones_drops_and_panics_drops_each_value_once() {
    struct Next(Option<Cont<'static, Counted, Next>>);
    let mut random = Rng::with_seed(0xD209);
    let mut panics = 0;
    for _ in 0..400 {
        let (captured, plan) = (Counted::new(), random.u32(..));
        let body = move |p| {
            let mut held = vec![captured.clone(), once(Counted::new)];
            for step in 0..4 {
                let (owned, choice) = (Counted::new(), plan >> (2 * step) & 3);
                let escape = move |k: Cont<'static, _, _>| {
                    Next(Some(if choice & 1 == 0 { k } else { k.detach() }))
                };
                held.push(match choice {
                    0 | 1 => shift(p, move |k| (drop(owned.clone()), escape(k)).1),
                    _ => shift0(p, move |k| (drop(owned), escape(k)).1),
                });
            }
            Next(None)
        };
        let mut conts: Vec<_> = reset(body).0.into_iter().collect();
        for _ in 0..20 {
            let Some(index) = random.choice(0..conts.len()) else {
                break;
            };
            FUSE.set(random.u32(..60));
            let outcome = catch(|| match random.u8(..5) {
                0 => conts.push(conts[index].clone()),
                1 => drop(conts.swap_remove(index)),
                _ => conts.extend(conts[index].resume(Counted::new()).0),
            });
            panics += usize::from(outcome.is_err());
            FUSE.set(0);
        }
        drop(conts);
        assert_eq!(ALIVE.take(), BTreeSet::new());
    }
    assert!(panics > 200, "{panics}");
}

#[test]
fn each_run_owns_its_own_resources() {
    let trace = Trace::default();
    reset(|p| {
        trace.note("open");
        let _file = trace.guard("close");
        vec![choose(p, 3)]
    });
    assert_eq!(trace.take(), "open close open close open close");
}

#[test]
fn the_last_clone_discards_the_stack() {
    let trace = &Trace::default();
    let handler = |k: Cont<(), ()>| {
        let clone = k.clone();
        drop(k);
        trace.note("one left");
        drop(clone);
        trace.note("none left");
    };
    for is_inside in [false, true] {
        reset(|p| {
            let _frame = trace.guard("frame");
            if is_inside {
                shift(p, handler)
            } else {
                shift0(p, handler)
            }
        });
        assert_eq!(trace.take(), "one left frame none left");
    }
}

#[test]
fn a_long_log_drops_and_replays() {
    let step = reset(|p| {
        let total: u64 = (0..100_000).map(|n| once(|| n)).sum();
        Step::Is(total + u64::from(shift0(p, Step::Asks)))
    });
    assert_eq!(step.give(1).value(), 4_999_950_001);
}

#[test]
fn a_long_chain_of_continuations_drops() {
    #[derive(Clone)]
    struct Chain(Option<Cont<'static, Chain, Chain>>);
    let trace = Trace::default();
    let innermost = trace.guard("innermost");
    let start = |body_holds: Box<dyn std::any::Any>| {
        reset(move |p| {
            let _held = &body_holds;
            let _logged = shift0(p, |k| Chain(Some(k)));
            shift0(p, |k| Chain(Some(k)))
        })
    };
    let mut chain = start(Box::new(innermost));
    for link in 0..20_000 {
        chain = match link % 2 {
            0 => start(Box::new(chain)),
            _ => start(Box::new(())).0.unwrap().resume(chain),
        };
    }
    assert_eq!(trace.take(), "");
    drop(chain);
    assert_eq!(trace.take(), "innermost");
}
