//! Emits the integers from 0 to `n` to a handler that adds them up: a flat generator.

use std::cell::Cell;

use genawaiter::stack::{Co, let_gen_using};

use super::{Program, Style, opaque};
use crate::bare;

pub(super) const PROGRAM: Program = Program {
    name: "iterator",
    many_shot: false,
    small: (5, 15),
    large: (40_000_000, 800_000_020_000_000),
    timed: (500_000, 125_000_250_000),
    limit: u32::MAX as i64,
    versions: &[
        (Style::Ctl, with_ctl),
        (Style::CtlSwitching, with_ctl_switching),
        (Style::BoxedCps, boxed::run),
        (Style::GenericCps, generic),
        (Style::Corosensei, with_corosensei),
        (Style::Generator, with_generator),
        (Style::Genawaiter, with_genawaiter),
        (Style::Plain, plain),
    ],
};

fn with_ctl(n: i64) -> i64 {
    trait Emit {
        fn emit(&self, i: i64);
    }

    struct Sum(Cell<i64>);

    impl Emit for Sum {
        fn emit(&self, i: i64) {
            self.0.set(self.0.get() + opaque(i));
        }
    }

    fn body(n: i64, out: &impl Emit) {
        count(n, |i| out.emit(i));
    }
    let sum = Sum(Cell::new(0));
    body(n, &sum);
    sum.0.get()
}

fn with_ctl_switching(n: i64) -> i64 {
    ctl::Generator::new(move |out| count(n, |i| out.yield_(i))).sum()
}

fn count(n: i64, emit: impl FnMut(i64)) {
    (0..n + 1).for_each(emit);
}

fn with_corosensei(n: i64) -> i64 {
    let mut total = 0;
    bare::handle(|out| count(n, |i| out.suspend(i)), |i| total += i);
    total
}

fn with_generator(n: i64) -> i64 {
    generator::Gn::new_scoped_local(move |mut out| {
        count(n, |i| out.yield_with(i));
        generator::done()
    })
    .sum()
}

fn with_genawaiter(n: i64) -> i64 {
    let_gen_using!(numbers, |out: Co<'_, i64>| async move {
        for i in 0..n + 1 {
            out.yield_(opaque(i)).await;
        }
    });
    numbers.into_iter().sum()
}

fn plain(n: i64) -> i64 {
    let mut total = 0;
    count(n, |i| total += opaque(i));
    total
}

fn generic(n: i64) -> i64 {
    // The total is passed along: it is the parameter of every continuation.
    fn emit(i: i64, total: i64, k: impl FnOnce(i64) -> i64) -> i64 {
        k(total + opaque(i))
    }
    fn count(i: i64, n: i64, total: i64, k: impl FnOnce(i64) -> i64) -> i64 {
        if i > n {
            k(total)
        } else {
            emit(i, total, |total| count(i + 1, n, total, k))
        }
    }
    count(0, n, 0, |total| total)
}

mod boxed {
    type Cont = Box<dyn FnOnce() -> Step>;

    enum Step {
        Emit(i64, Cont),
        Done,
    }

    fn count(i: i64, n: i64, k: Cont) -> Step {
        if i > n {
            k()
        } else {
            Step::Emit(i, Box::new(move || count(i + 1, n, k)))
        }
    }

    pub(super) fn run(n: i64) -> i64 {
        let mut total = 0;
        let mut step = count(0, n, Box::new(|| Step::Done));
        while let Step::Emit(i, k) = step {
            total += i;
            step = k();
        }
        total
    }
}
