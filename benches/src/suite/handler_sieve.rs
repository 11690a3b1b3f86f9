//! Adds up the primes below `n`. Each prime installs a handler, which rules out its multiples and
//! asks the handlers outside it about any other number.

use corosensei::Yielder;

use super::{Program, Style};
use crate::bare;
use crate::handler::{Effect, handle};

pub(super) const PROGRAM: Program = Program {
    name: "handler_sieve",
    many_shot: false,
    small: (10, 17),
    large: (60_000, 171_848_738),
    timed: (3000, 593_823),
    limit: 10_000_000,
    versions: &[
        (Style::Ctl, with_ctl),
        (Style::BoxedCps, boxed::run),
        (Style::Corosensei, with_corosensei),
        (Style::Plain, plain),
    ],
};

fn with_ctl(n: i64) -> i64 {
    fn scan(from: i64, n: i64, total: i64, is_prime: &Effect<'_, i64, bool>) -> i64 {
        let Some(prime) = (from..n).find(|&i| is_prime.perform(i)) else {
            return total;
        };
        handle(
            |is_prime| scan(prime + 1, n, total + prime, is_prime),
            |i| i % prime != 0 && is_prime.perform(i),
        )
    }
    handle(|is_prime| scan(2, n, 0, is_prime), |_| true)
}

fn with_corosensei(n: i64) -> i64 {
    fn scan(from: i64, n: i64, total: i64, is_prime: &Yielder<bool, i64>) -> i64 {
        let Some(prime) = (from..n).find(|&i| is_prime.suspend(i)) else {
            return total;
        };
        bare::handle(
            |is_prime| scan(prime + 1, n, total + prime, is_prime),
            |i| i % prime != 0 && is_prime.suspend(i),
        )
    }
    bare::handle(|is_prime| scan(2, n, 0, is_prime), |_| true)
}

/// The same divisions in the same order, newest prime first.
fn plain(n: i64) -> i64 {
    let mut primes = Vec::new();
    for i in 2..n {
        if primes.iter().rev().all(|prime| i % prime != 0) {
            primes.push(i);
        }
    }
    primes.iter().sum()
}

mod boxed {
    type Cont<A> = Box<dyn FnOnce(A) -> Step>;

    enum Step {
        Ask(i64, Cont<bool>),
        Done(i64),
    }

    /// The rest of the scan is the whole body of each handler, so it takes no continuation.
    fn scan(i: i64, n: i64, total: i64) -> Step {
        if i >= n {
            return Step::Done(total);
        }
        let answered = move |is_prime| {
            if is_prime {
                sieve(i, scan(i + 1, n, total + i))
            } else {
                scan(i + 1, n, total)
            }
        };
        Step::Ask(i, Box::new(answered))
    }

    fn sieve(prime: i64, mut step: Step) -> Step {
        loop {
            match step {
                Step::Ask(i, k) if i % prime == 0 => step = k(false),
                Step::Ask(i, k) => {
                    return Step::Ask(i, Box::new(move |answer| sieve(prime, k(answer))));
                }
                Step::Done(total) => return Step::Done(total),
            }
        }
    }

    pub(super) fn run(n: i64) -> i64 {
        let mut step = scan(2, n, 0);
        loop {
            match step {
                Step::Ask(_, k) => step = k(true),
                Step::Done(total) => return total,
            }
        }
    }
}
