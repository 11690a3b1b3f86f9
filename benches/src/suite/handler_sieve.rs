//! Adds up the primes below `n`. Each prime installs a handler, which rules out its multiples and
//! asks the handlers outside it about any other number.

use super::{Program, Style};
use crate::bare;
use crate::handler::handle;

pub(super) const PROGRAM: Program = Program {
    name: "handler_sieve",
    many_shot: false,
    small: (10, 17),
    large: (60_000, 171_848_738),
    timed: (3000, 593_823),
    limit: 10_000_000,
    versions: &[
        (Style::Ctl, with_ctl),
        (Style::CtlSwitching, with_ctl_switching),
        (Style::BoxedCps, boxed::run),
        (Style::Corosensei, with_corosensei),
        (Style::Plain, plain),
    ],
};

fn divides(prime: i64, i: i64) -> bool {
    i.cast_unsigned().is_multiple_of(prime.cast_unsigned())
}

fn with_ctl(n: i64) -> i64 {
    trait Primes {
        fn is_prime(&self, i: i64) -> bool;
    }

    struct Outermost;
    struct Sieve<'a>(i64, &'a dyn Primes);

    impl Primes for Outermost {
        fn is_prime(&self, _: i64) -> bool {
            true
        }
    }

    impl Primes for Sieve<'_> {
        fn is_prime(&self, i: i64) -> bool {
            !divides(self.0, i) && self.1.is_prime(i)
        }
    }

    fn scan(from: i64, n: i64, total: i64, handler: &dyn Primes) -> i64 {
        let Some(prime) = (from..n).find(|&i| handler.is_prime(i)) else {
            return total;
        };
        scan(prime + 1, n, total + prime, &Sieve(prime, handler))
    }
    // `grow` at each level would double the frames, which a question visits one after another.
    ctl::on_stack(n as usize * 64, || scan(2, n, 0, &Outermost))
}

fn with_ctl_switching(n: i64) -> i64 {
    fn scan(from: i64, n: i64, total: i64, is_prime: &ctl::Yielder<i64, bool>) -> i64 {
        let Some(prime) = (from..n).find(|&i| is_prime.yield_(i)) else {
            return total;
        };
        handle(
            |is_prime| scan(prime + 1, n, total + prime, is_prime),
            |i| !divides(prime, i) && is_prime.yield_(i),
        )
    }
    handle(|is_prime| scan(2, n, 0, is_prime), |_| true)
}

fn with_corosensei(n: i64) -> i64 {
    fn scan(from: i64, n: i64, total: i64, is_prime: &corosensei::Yielder<bool, i64>) -> i64 {
        let Some(prime) = (from..n).find(|&i| is_prime.suspend(i)) else {
            return total;
        };
        bare::handle(
            |is_prime| scan(prime + 1, n, total + prime, is_prime),
            |i| !divides(prime, i) && is_prime.suspend(i),
        )
    }
    bare::handle(|is_prime| scan(2, n, 0, is_prime), |_| true)
}

/// The same divisions in the same order, newest prime first.
fn plain(n: i64) -> i64 {
    let mut primes = Vec::new();
    for i in 2..n {
        if primes.iter().rev().all(|&prime| !divides(prime, i)) {
            primes.push(i);
        }
    }
    primes.iter().sum()
}

mod boxed {
    use super::divides;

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
                Step::Ask(i, k) if divides(prime, i) => step = k(false),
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
