//! An interpreter for a small language, and the compiler that it becomes once it has quotes in it.
//!
//! The language is a part of Rust: functions of up to three `i64`s, which may call each other, with
//! `let`, `if`, comparisons and arithmetic. So one file, [`sample`], is both a program to compile
//! and the Rust to compare the result with. Overflow wraps, and division by zero panics.

mod parse;
pub mod sample;

use ctl::stage::{Code, Rec, code, letrec};

/// The source of [`sample`].
pub const SAMPLE: &str = include_str!("sample.rs");

/// The arguments of a call. Those that the function does not take are zero.
pub type Arguments = [i64; 3];

/// A compiled function. The optimiser removes the arguments that a callee does not take.
pub type Compiled = fn(i64, i64, i64) -> i64;

/// Functions whose names and calls have been checked.
#[derive(Debug)]
pub struct Program(Vec<Function>);

#[derive(Debug)]
struct Function {
    name: String,
    body: Term,
}

#[derive(Debug)]
enum Term {
    Number(i64),
    /// Counted from the first of the three [`Arguments`].
    Variable(usize),
    Let(Box<[Term; 2]>),
    Arithmetic(Operator, Box<[Term; 2]>),
    /// Compares two terms, and chooses between two more.
    If(Comparison, Box<[Term; 4]>),
    Call(usize, Box<[Term; 3]>),
}

#[derive(Clone, Copy, Debug)]
enum Operator {
    Add,
    Subtract,
    Multiply,
    Divide,
    Remainder,
}

/// The other comparisons are these with the branches swapped.
#[derive(Clone, Copy, Debug)]
enum Comparison {
    Equal,
    Less,
    Greater,
}

impl Program {
    /// Runs the function called `name`, if there is one, by walking its syntax.
    pub fn interpret(&self, name: &str, arguments: Arguments) -> Option<i64> {
        let body = &self.0[self.find(name)?].body;
        Some(self.evaluate(body, &mut Vec::from(arguments), 0))
    }

    /// The code of the function called `name`, if there is one, with all those that it can reach.
    pub fn generate(&self, name: &str) -> Option<Code<'static, Compiled>> {
        Some(letrec(self.find(name)?, |rec, function| {
            let body = &self.0[function].body;
            code!(|a: i64, b: i64, c: i64| #(translate(body, &[a, b, c], rec)))
        }))
    }

    fn find(&self, name: &str) -> Option<usize> {
        self.0.iter().position(|function| function.name == name)
    }

    /// The variables of the running call start at `frame`.
    fn evaluate(&self, term: &Term, stack: &mut Vec<i64>, frame: usize) -> i64 {
        let mut value = |part: &Term| self.evaluate(part, stack, frame);
        match term {
            Term::Number(n) => *n,
            Term::Variable(index) => stack[frame + index],
            Term::Let(parts) => {
                let x = value(&parts[0]);
                stack.push(x);
                let result = self.evaluate(&parts[1], stack, frame);
                stack.pop();
                result
            }
            Term::Arithmetic(operator, parts) => {
                let [a, b] = parts.each_ref().map(value);
                match operator {
                    Operator::Add => a.wrapping_add(b),
                    Operator::Subtract => a.wrapping_sub(b),
                    Operator::Multiply => a.wrapping_mul(b),
                    Operator::Divide => a / b,
                    Operator::Remainder => a % b,
                }
            }
            Term::If(comparison, parts) => {
                let [a, b, yes, no] = &**parts;
                let (a, b) = (value(a), value(b));
                let holds = match comparison {
                    Comparison::Equal => a == b,
                    Comparison::Less => a < b,
                    Comparison::Greater => a > b,
                };
                if holds { value(yes) } else { value(no) }
            }
            Term::Call(function, arguments) => {
                let arguments = arguments.each_ref().map(value);
                let frame = stack.len();
                stack.extend(arguments);
                let result = self.evaluate(&self.0[*function].body, stack, frame);
                stack.truncate(frame);
                result
            }
        }
    }
}

/// [`Program::evaluate`], case by case. Each `match` runs now, and each quote runs later.
fn translate<'g>(
    term: &Term,
    variables: &[Code<'g, i64>],
    rec: &Rec<'g, usize, Compiled>,
) -> Code<'g, i64> {
    let value = |part: &Term| translate(part, variables, rec);
    match term {
        Term::Number(n) => code!(#(*n)),
        Term::Variable(index) => variables[*index],
        Term::Let(parts) => code!(
            let x: i64 = #(value(&parts[0]));
            #(translate(&parts[1], &[variables, &[x]].concat(), rec))
        ),
        Term::Arithmetic(operator, parts) => {
            let [a, b] = parts.each_ref().map(value);
            match operator {
                Operator::Add => code!(a.wrapping_add(b)),
                Operator::Subtract => code!(a.wrapping_sub(b)),
                Operator::Multiply => code!(a.wrapping_mul(b)),
                Operator::Divide => code!(a / b),
                Operator::Remainder => code!(a % b),
            }
        }
        Term::If(comparison, parts) => {
            let [a, b, yes, no] = parts.each_ref().map(value);
            let holds = match comparison {
                Comparison::Equal => code!(a == b),
                Comparison::Less => code!(a < b),
                Comparison::Greater => code!(a > b),
            };
            code!(if holds { yes } else { no })
        }
        Term::Call(function, arguments) => {
            let [a, b, c] = arguments.each_ref().map(value);
            code!(#(rec.function(*function))(a, b, c))
        }
    }
}
