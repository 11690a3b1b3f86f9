//! The `n`th Fibonacci number by two recursive calls. With no effects, it shows what calls cost.

use super::{Program, Style};

pub(super) const PROGRAM: Program = Program {
    name: "fibonacci_recursive",
    many_shot: false,
    small: (5, 5),
    large: (42, 267_914_296),
    timed: (25, 75_025),
    limit: 92,
    versions: &[
        (Style::Ctl, with_ctl),
        (Style::BoxedCps, boxed::run),
        (Style::Plain, fibonacci),
    ],
};

/// Code that may be captured is ordinary code: the `reset` only puts it on a continuation's stack.
fn with_ctl(n: i64) -> i64 {
    ctl::reset(|_| fibonacci(n))
}

fn fibonacci(n: i64) -> i64 {
    if n < 2 {
        n
    } else {
        fibonacci(n - 1) + fibonacci(n - 2)
    }
}

mod boxed {
    type Cont = Box<dyn FnOnce(i64) -> Step>;

    enum Step {
        Return(i64, Cont),
        Done(i64),
    }

    fn fibonacci(n: i64, k: Cont) -> Step {
        if n < 2 {
            return Step::Return(n, k);
        }
        fibonacci(
            n - 1,
            Box::new(move |a| fibonacci(n - 2, Box::new(move |b| k(a + b)))),
        )
    }

    pub(super) fn run(n: i64) -> i64 {
        let mut step = fibonacci(n, Box::new(Step::Done));
        loop {
            match step {
                Step::Return(value, k) => step = k(value),
                Step::Done(result) => return result,
            }
        }
    }
}
