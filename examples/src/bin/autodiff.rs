//! Reverse-mode automatic differentiation: `cargo run --bin autodiff`.
//!
//! Each operation shifts. Its handler resumes the rest of the function, which is the forward pass,
//! and when that returns passes its result's derivative on to its operands, which is the backward
//! pass. The waiting handlers are the tape.

use std::cell::RefCell;
use std::io::Write;
use std::ops::{Add, Div, Mul, Sub};
use std::process::ExitCode;

use clap::Parser;
use ctl::{Prompt, reset, shift};
use ctl_examples::cli::{self, Outcome};

/// A number inside a function that is being differentiated.
#[derive(Clone, Copy)]
struct Num<'p, 'env> {
    value: f64,
    /// Its place in `adjoints`.
    index: usize,
    /// For each number, the derivative of the function's result with respect to it.
    adjoints: &'env RefCell<Vec<f64>>,
    prompt: &'p Prompt<'env, ()>,
}

impl Num<'_, '_> {
    /// A new number, given each operand's index and the derivative of `value` with respect to it.
    fn derive<const N: usize>(self, value: f64, partials: [(usize, f64); N]) -> Self {
        let adjoints = self.adjoints;
        let index = adjoints.borrow().len();
        shift(self.prompt, move |k| {
            adjoints.borrow_mut().push(0.0);
            k.resume(());
            let mut adjoints = adjoints.borrow_mut();
            let adjoint = adjoints.pop().expect("later numbers popped their own");
            for (operand, partial) in partials {
                adjoints[operand] += partial * adjoint;
            }
        });
        Self {
            value,
            index,
            ..self
        }
    }

    fn constant(self, value: f64) -> Self {
        self.derive(value, [])
    }

    fn sin(self) -> Self {
        self.derive(self.value.sin(), [(self.index, self.value.cos())])
    }

    fn exp(self) -> Self {
        self.derive(self.value.exp(), [(self.index, self.value.exp())])
    }
}

/// Implements an operator from its derivatives with respect to `a` and `b`.
macro_rules! operator {
    ($Trait:ident, $method:ident, |$a:ident, $b:ident| $by_a:expr, $by_b:expr) => {
        impl $Trait for Num<'_, '_> {
            type Output = Self;
            fn $method(self, other: Self) -> Self {
                let ($a, $b) = (self.value, other.value);
                self.derive($a.$method($b), [(self.index, $by_a), (other.index, $by_b)])
            }
        }
    };
}
operator!(Add, add, |a, b| 1.0, 1.0);
operator!(Sub, sub, |a, b| 1.0, -1.0);
operator!(Mul, mul, |a, b| b, a);
operator!(Div, div, |a, b| 1.0 / b, -a / (b * b));

type Function<const N: usize> = for<'p, 'env> fn([Num<'p, 'env>; N]) -> Num<'p, 'env>;

/// The value of `f` at a point, and all its partial derivatives there, from one run.
fn differentiate<const N: usize>(f: Function<N>, at: [f64; N]) -> (f64, [f64; N]) {
    let adjoints = &RefCell::new(vec![0.0; N]);
    let mut value = 0.0;
    reset(|prompt| {
        let input = |index| Num {
            value: at[index],
            index,
            adjoints,
            prompt,
        };
        let result = f(std::array::from_fn(input));
        value = result.value;
        adjoints.borrow_mut()[result.index] = 1.0;
    });
    (value, std::array::from_fn(|index| adjoints.borrow()[index]))
}

/// Compares the gradient with central finite differences.
fn check<const N: usize>(out: &mut dyn Write, name: &str, at: [f64; N], f: Function<N>) -> Outcome {
    const STEP: f64 = 1e-5;
    let (value, gradient) = differentiate(f, at);
    for (index, exact) in gradient.into_iter().enumerate() {
        let nudged = |by: f64| {
            let mut point = at;
            point[index] += by;
            differentiate(f, point).0
        };
        let estimate = (nudged(STEP) - nudged(-STEP)) / (2.0 * STEP);
        let close = (exact - estimate).abs() <= 1e-6 * estimate.abs().max(1.0);
        assert!(close, "{name}: input {index} has {exact}, not {estimate}");
    }
    writeln!(
        out,
        "ok  {name} at {at:?} is {value:.4}, with gradient {gradient:.4?}"
    )?;
    Ok(())
}

/// Differentiates four functions, and checks each against finite differences.
#[derive(Parser)]
#[command(name = "autodiff")]
struct Options {}

fn demonstrate(_: Options, out: &mut dyn Write) -> Outcome {
    check(out, "x y + sin x", [2.0, 3.0], |[x, y]| x * y + x.sin())?;
    check(out, "exp x / (x - y)", [1.0, 0.25], |[x, y]| {
        x.exp() / (x - y)
    })?;
    check(out, "x² or -x, by sign", [-1.5], |[x]| {
        if x.value > 0.0 {
            x * x
        } else {
            x.constant(0.0) - x
        }
    })?;
    // An ordinary loop, which leaves 50,000 handlers waiting.
    check(
        out,
        "a pendulum's angle after 1 s",
        [0.5, 9.81],
        |[mut angle, gravity]| {
            let (mut speed, dt) = (angle.constant(0.0), angle.constant(1e-4));
            let pull = gravity * dt;
            for _ in 0..10_000 {
                speed = speed - pull * angle.sin();
                angle = angle + speed * dt;
            }
            angle
        },
    )
}

fn main() -> ExitCode {
    cli::run(demonstrate)
}
