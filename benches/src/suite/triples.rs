//! Adds up a hash of every a > b > c > 0 that sums to `n`, choosing each number by coin flips.

use std::ops::ControlFlow::{Break, Continue};

use ctl::multi::{self, Prompt};
use ctl::search::{Search, require, solutions};

use super::{Program, Style};

pub(super) const PROGRAM: Program = Program {
    name: "triples",
    many_shot: true,
    small: (10, 779_312),
    large: (300, 460_212_934),
    timed: (60, 289_511_440),
    limit: 10_000,
    versions: &[
        (Style::Ctl, with_ctl),
        (Style::CtlMulti, with_multi),
        (Style::CtlReplay, with_replay),
        (Style::CtlNested, with_ctl_nested),
        (Style::BoxedCps, boxed::run),
        (Style::GenericCps, generic),
        (Style::Plain, plain),
    ],
};

const MODULUS: i64 = 1_000_000_007;

/// One real flip for each candidate, as the suite has it. `s.choose(1..=from)` would need none.
fn with_ctl(n: i64) -> i64 {
    fn choose(s: &mut Search, from: i64) -> Option<i64> {
        s.iterate(from, |s, m| {
            require(m >= 1)?;
            let heads = s.choose([true, false])?;
            Some(if heads { Break(m) } else { Continue(m - 1) })
        })
    }
    let hashes = solutions(|s| {
        let a = choose(s, n)?;
        let b = choose(s, a - 1)?;
        hash(n, a, b, choose(s, b - 1)?)
    });
    hashes.fold(0, add)
}

fn with_multi(n: i64) -> i64 {
    fn choose(p: Prompt<'_, i64>, from: i64) -> i64 {
        multi::iterate(from, |m| match m {
            ..1 => multi::abort(p, 0),
            _ if flip(p) => Break(m),
            _ => Continue(m - 1),
        })
    }
    three(n, choose)
}

/// Each second resume replays every flip before it, so this takes time in n⁴, and its rivals in n³.
fn with_replay(n: i64) -> i64 {
    three(n, choose)
}

fn three(n: i64, choose: impl Fn(Prompt<'_, i64>, i64) -> i64) -> i64 {
    multi::reset(move |p| {
        let a = choose(p, n);
        let b = choose(p, a - 1);
        let c = choose(p, b - 1);
        hash(n, a, b, c).unwrap_or_else(|| multi::abort(p, 0))
    })
}

/// A replay starts at the delimiter, so here it repeats the flips of one choice only.
fn with_ctl_nested(n: i64) -> i64 {
    fn each(from: i64, rest: impl Fn(Prompt<'_, i64>, i64) -> i64) -> i64 {
        multi::reset(|p| rest(p, choose(p, from)))
    }
    each(n, |_, a| {
        each(a - 1, |_, b| {
            each(b - 1, |p, c| {
                hash(n, a, b, c).unwrap_or_else(|| multi::abort(p, 0))
            })
        })
    })
}

#[inline(always)]
fn flip(p: Prompt<'_, i64>) -> bool {
    multi::shift0(p, |k| add(k.resume(true), k.resume(false)))
}

fn choose(p: Prompt<'_, i64>, from: i64) -> i64 {
    let chosen = (1..from + 1).rev().find(|_| flip(p));
    chosen.unwrap_or_else(|| multi::abort(p, 0))
}

/// The hash of a triple, if it sums to `n`.
fn hash(n: i64, a: i64, b: i64, c: i64) -> Option<i64> {
    (a + b + c == n).then(|| (53 * a + 2809 * b + 148_877 * c) % MODULUS)
}

fn add(x: i64, y: i64) -> i64 {
    (x + y) % MODULUS
}

fn generic(n: i64) -> i64 {
    fn flip(k: impl Fn(bool) -> i64) -> i64 {
        add(k(true), k(false))
    }
    fn choose(from: i64, k: &impl Fn(i64) -> i64) -> i64 {
        if from < 1 {
            0
        } else {
            flip(|heads| if heads { k(from) } else { choose(from - 1, k) })
        }
    }
    choose(n, &|a| {
        choose(a - 1, &|b| {
            choose(b - 1, &|c| hash(n, a, b, c).unwrap_or(0))
        })
    })
}

fn plain(n: i64) -> i64 {
    let mut total = 0;
    for a in 1..n + 1 {
        for b in 1..a {
            total = (1..b).filter_map(|c| hash(n, a, b, c)).fold(total, add);
        }
    }
    total
}

mod boxed {
    use std::rc::Rc;

    use super::{add, hash};

    enum Step {
        Flip(Box<dyn Fn(bool) -> Step>),
        Fail,
        Done(i64),
    }

    fn choose(from: i64, k: Rc<dyn Fn(i64) -> Step>) -> Step {
        if from < 1 {
            return Step::Fail;
        }
        Step::Flip(Box::new(move |heads| {
            if heads {
                k(from)
            } else {
                choose(from - 1, Rc::clone(&k))
            }
        }))
    }

    fn handle(step: Step) -> i64 {
        match step {
            Step::Flip(k) => add(handle(k(true)), handle(k(false))),
            Step::Fail => 0,
            Step::Done(hash) => hash,
        }
    }

    pub(super) fn run(n: i64) -> i64 {
        let finish = move |a, b, c| hash(n, a, b, c).map_or(Step::Fail, Step::Done);
        let third = move |a, b| choose(b - 1, Rc::new(move |c| finish(a, b, c)));
        let second = move |a| choose(a - 1, Rc::new(move |b| third(a, b)));
        handle(choose(n, Rc::new(second)))
    }
}
