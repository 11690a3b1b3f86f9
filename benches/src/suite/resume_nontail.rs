//! Performs `n` operations whose clause resumes first and works afterwards, a thousand times over.

use corosensei::CoroutineResult;

use super::{Program, Style, mix};
use crate::bare::{self, Lent};

pub(super) const PROGRAM: Program = Program {
    name: "resume_nontail",
    many_shot: false,
    small: (5, 37),
    large: (10_000, 860),
    timed: (1000, 708),
    limit: 10_000_000,
    versions: &[
        (Style::Ctl, with_ctl),
        (Style::BoxedCps, boxed::run),
        (Style::GenericCps, generic),
        (Style::Corosensei, with_corosensei),
        (Style::Plain, plain),
    ],
};

fn with_ctl(n: i64) -> i64 {
    repeat(|seed| ctl::reset(|p| body(n, seed, |x| ctl::shift(p, move |k| mix(x, k.resume(()))))))
}

fn body(n: i64, seed: i64, perform: impl FnMut(i64)) -> i64 {
    (1..n + 1).rev().for_each(perform);
    seed
}

fn repeat(round: impl Fn(i64) -> i64) -> i64 {
    (0..1000).fold(0, |seed, _| round(seed))
}

fn with_corosensei(n: i64) -> i64 {
    fn handle(body: &mut Lent<'_, (), i64, i64>) -> i64 {
        match body.resume(()) {
            CoroutineResult::Yield(x) => mix(x, handle(body)),
            CoroutineResult::Return(result) => result,
        }
    }
    repeat(|seed| bare::drive(|out| body(n, seed, |x| out.suspend(x)), handle))
}

fn generic(n: i64) -> i64 {
    fn perform(x: i64, k: impl FnOnce() -> i64) -> i64 {
        mix(x, k())
    }
    fn body(x: i64, seed: i64, k: impl FnOnce(i64) -> i64) -> i64 {
        if x == 0 {
            k(seed)
        } else {
            perform(x, || body(x - 1, seed, k))
        }
    }
    repeat(|seed| body(n, seed, |result| result))
}

fn plain(n: i64) -> i64 {
    repeat(|seed| (1..n + 1).fold(seed, |y, x| mix(x, y)))
}

mod boxed {
    use super::{mix, repeat};

    enum Step {
        Perform(i64, Box<dyn FnOnce() -> Step>),
        Done(i64),
    }

    fn body(x: i64, seed: i64, k: Box<dyn FnOnce(i64) -> Step>) -> Step {
        if x == 0 {
            k(seed)
        } else {
            Step::Perform(x, Box::new(move || body(x - 1, seed, k)))
        }
    }

    fn handle(step: Step) -> i64 {
        match step {
            Step::Perform(x, k) => mix(x, handle(k())),
            Step::Done(result) => result,
        }
    }

    pub(super) fn run(n: i64) -> i64 {
        repeat(|seed| handle(body(n, seed, Box::new(Step::Done))))
    }
}
