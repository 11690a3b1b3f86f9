//! Tabulates a formula in `x` and `y` over a grid: by an interpreter, and by generated code.
//!
//! The compiler is the interpreter with quotes in it. It also binds each part of the formula in
//! the outermost loop where it can stand, and only once, however often the formula repeats it.

use std::collections::HashMap;
use std::ops::{Add, Div, Mul, Sub};

use ctl::stage::{Code, Lift, Point, code, genlet, reset0};

/// A function of a column `x`, a row `y` and a time `t`.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
#[allow(missing_docs, reason = "the names say it all")]
pub enum Formula {
    X,
    Y,
    T,
    Number(i32),
    Sin(Box<Self>),
    Exp(Box<Self>),
    Add(Box<Self>, Box<Self>),
    Sub(Box<Self>, Box<Self>),
    Mul(Box<Self>, Box<Self>),
    Div(Box<Self>, Box<Self>),
}

/// Fills a grid, whose rows have the given width, with a formula's values at a time.
pub type Kernel = fn(&mut [f64], usize, f64);

impl Formula {
    /// The value at one point.
    pub fn evaluate(&self, x: f64, y: f64, t: f64) -> f64 {
        let value = |part: &Self| part.evaluate(x, y, t);
        match self {
            Self::X => x,
            Self::Y => y,
            Self::T => t,
            Self::Number(n) => f64::from(*n),
            Self::Sin(a) => value(a).sin(),
            Self::Exp(a) => value(a).exp(),
            Self::Add(a, b) => value(a) + value(b),
            Self::Sub(a, b) => value(a) - value(b),
            Self::Mul(a, b) => value(a) * value(b),
            Self::Div(a, b) => value(a) / value(b),
        }
    }

    /// Does the work of a [`Kernel`], by walking the formula for each cell.
    pub fn interpret(&self, grid: &mut [f64], width: usize, t: f64) {
        for (y, row) in grid.chunks_mut(width).enumerate() {
            for (x, cell) in row.iter_mut().enumerate() {
                *cell = self.evaluate(x as f64, y as f64, t);
            }
        }
    }

    /// The code of a [`Kernel`] for this formula.
    pub fn generate(&self) -> Code<'static, Kernel> {
        code!(|grid: &mut [f64], width: usize, t: f64| #(reset0(|top| {
            let mut once = Level::new(Rate::Grid, top, t, |_| unreachable!("nothing is slower"));
            code!(for (y, row) in grid.chunks_mut(width).enumerate() {
                #(self.generate_row(row, y, |part| once.bind(part)))
            })
        })))
    }

    fn generate_row<'g>(
        &self,
        row: Code<'g, &mut [f64]>,
        y: Code<'g, usize>,
        mut once: impl FnMut(&Self) -> Value<'g>,
    ) -> Code<'g, ()> {
        reset0(|start| {
            let mut each_row = Level::new(Rate::Row, start, code!(y as f64), |part| once(part));
            code!(for (x, cell) in row.iter_mut().enumerate() {
                #(reset0(|here| {
                    let x = code!(x as f64);
                    let mut each_cell = Level::new(Rate::Cell, here, x, |part| each_row.bind(part));
                    code!(*cell = #(each_cell.bind(self));)
                }))
            })
        })
    }

    fn rate(&self) -> Rate {
        match self {
            Self::X => Rate::Cell,
            Self::Y => Rate::Row,
            Self::T | Self::Number(_) => Rate::Grid,
            Self::Sin(a) | Self::Exp(a) => a.rate(),
            Self::Add(a, b) | Self::Sub(a, b) | Self::Mul(a, b) | Self::Div(a, b) => {
                a.rate().max(b.rate())
            }
        }
    }

    /// `sin(x / 9 + t) * exp(sin(y / 7) * sin(t)) + sin(y / 7) / (2 + exp(0 - t))`
    pub fn ripples() -> Self {
        use Formula::{Exp, Number, Sin, T, X, Y};
        let (sin, exp) = (|a| Sin(Box::new(a)), |a| Exp(Box::new(a)));
        let swell = sin(Y / Number(7));
        sin(X / Number(9) + T) * exp(swell.clone() * sin(T))
            + swell / (Number(2) + exp(Number(0) - T))
    }
}

type Value<'g> = Code<'g, f64>;

/// How often a value changes.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Rate {
    Grid,
    Row,
    Cell,
}

/// The place in the generated loops for the values that change at one rate.
struct Level<'p, P, Outer> {
    rate: Rate,
    point: P,
    /// The one of `x`, `y` and `t` that changes at this rate.
    input: Value<'p>,
    /// Binds what changes more slowly.
    outer: Outer,
    bound: HashMap<Formula, Value<'p>>,
}

impl<'p, P: Point<'p>, Outer: FnMut(&Formula) -> Value<'p>> Level<'p, P, Outer> {
    fn new(rate: Rate, point: P, input: Value<'p>, outer: Outer) -> Self {
        let bound = HashMap::new();
        Self {
            rate,
            point,
            input,
            outer,
            bound,
        }
    }

    /// The variable that holds `formula`, here or further out.
    fn bind(&mut self, formula: &Formula) -> Value<'p> {
        if formula.rate() < self.rate {
            return (self.outer)(formula);
        }
        if let Some(&variable) = self.bound.get(formula) {
            return variable;
        }
        let value = match formula {
            Formula::X | Formula::Y | Formula::T => return self.input,
            Formula::Number(n) => return f64::from(*n).lift(),
            Formula::Sin(a) => code!(#(self.bind(a)).sin()),
            Formula::Exp(a) => code!(#(self.bind(a)).exp()),
            Formula::Add(a, b) => code!(#(self.bind(a)) + #(self.bind(b))),
            Formula::Sub(a, b) => code!(#(self.bind(a)) - #(self.bind(b))),
            Formula::Mul(a, b) => code!(#(self.bind(a)) * #(self.bind(b))),
            Formula::Div(a, b) => code!(#(self.bind(a)) / #(self.bind(b))),
        };
        let variable = genlet(self.point, value);
        self.bound.insert(formula.clone(), variable);
        variable
    }
}

macro_rules! operators {
    ($($Operator:ident $method:ident)*) => {$(
        impl $Operator for Formula {
            type Output = Self;

            fn $method(self, other: Self) -> Self {
                Self::$Operator(Box::new(self), Box::new(other))
            }
        }
    )*};
}

operators!(Add add Sub sub Mul mul Div div);
