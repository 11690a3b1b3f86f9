//! Runs of instructions that are common enough to be taken in one go.
//!
//! Most of an instruction's time goes into finding out which one it is. A shortcut does the usual
//! case of a whole run, and leaves every other case, errors among them, to the instructions
//! themselves. Those stay in place, so a jump may land inside a run, and a trace does without.

use std::mem;

use super::instruction::{Address, Instruction};
use super::run::Run;
use super::stacks::Frame;
use super::value::{Object, Value};
use crate::calculus::syntax::{Binary, Kind, Term};

/// What stands for the instructions from some address on.
#[derive(Clone, Copy)]
pub(super) enum Shortcut {
    /// `if n < 2`, on a variable of the cache.
    Compare {
        distance: u32,
        constant: i32,
        holds: Outcomes,
        otherwise: Address,
    },
    /// `n + 1` or `n - 1`
    Offset { distance: u32, by: i32 },
    /// Any operator on two variables of the cache.
    Combine { op: Binary, left: u32, right: u32 },
    /// An operator whose operands were computed from the left.
    Reversed(Binary),
    /// Pushes a variable of the cache.
    Pass(u32),
    /// Returns a variable of a cache of this size.
    Give { distance: u32, cache: u32 },
    /// Calls the running function, with the accumulator as the first of these arguments.
    Recur(u32),
    /// `Recur`, in tail position over a cache of this size.
    Again(u32),
    /// Tests a variable of the cache against `_ :: _`.
    Uncons { distance: u32, otherwise: Address },
}

/// Whether a comparison holds if its left side is less, if it is equal, and if it is greater.
type Outcomes = [bool; 3];

impl Shortcut {
    /// The shortcut for the start of `code`, whose instructions come from `sources`.
    pub fn find(code: &[Instruction], sources: &[Term], constants: &[Value]) -> Option<Self> {
        use Instruction::{
            Access, Apply, Branchifnot, Myself, Push, Quote, Return, Reverse, Termapply, Test,
        };
        Some(match *code {
            [
                Quote(index),
                Push,
                Access(distance),
                Instruction::Binary(op),
                next,
                ..,
            ] => {
                let Value::Int(constant) = constants[index as usize] else {
                    return None;
                };
                let constant = i32::try_from(constant).ok()?;
                match (op, next) {
                    (Binary::Add, _) => Self::Offset {
                        distance,
                        by: constant,
                    },
                    (Binary::Subtract, _) => Self::Offset {
                        distance,
                        by: constant.checked_neg()?,
                    },
                    (_, Branchifnot(otherwise)) => Self::Compare {
                        distance,
                        constant,
                        holds: outcomes(op)?,
                        otherwise,
                    },
                    _ => return None,
                }
            }
            [
                Access(right),
                Push,
                Access(left),
                Instruction::Binary(op),
                ..,
            ] => Self::Combine { op, left, right },
            [Reverse(1), Instruction::Binary(op), ..] => Self::Reversed(op),
            [Access(distance), Push, next, ..] if next != Myself => Self::Pass(distance),
            [Access(distance), Return(cache), ..] => Self::Give { distance, cache },
            [Push, Myself, Apply(arguments), ..] => Self::Recur(arguments),
            [Push, Myself, Termapply(cache), ..] => Self::Again(cache),
            [Access(distance), Test(otherwise), ..]
                if matches!(sources[1].kind(), Kind::Binary(..)) =>
            {
                Self::Uncons {
                    distance,
                    otherwise,
                }
            }
            _ => return None,
        })
    }
}

impl Run<'_> {
    /// Does what `shortcut` stands for and moves past it. In an unusual case it does nothing, and
    /// gives `None`.
    #[inline(always)]
    pub(super) fn take(&mut self, shortcut: &Shortcut) -> Option<()> {
        let stacks = &mut self.stacks;
        match *shortcut {
            Shortcut::Compare {
                distance,
                constant,
                holds,
                otherwise,
            } => {
                let order = stacks.cached(distance).int()?.cmp(&constant.into());
                self.pc = if holds[(order as isize + 1) as usize] {
                    self.pc + 5
                } else {
                    otherwise
                };
            }
            Shortcut::Offset { distance, by } => {
                self.accu = Value::Int(stacks.cached(distance).int()?.checked_add(by.into())?);
                self.pc += 4;
            }
            Shortcut::Combine { op, left, right } => {
                self.accu =
                    arithmetic(op, stacks.cached(left).int()?, stacks.cached(right).int()?)?;
                self.pc += 4;
            }
            Shortcut::Reversed(op) => {
                self.accu = arithmetic(op, stacks.arguments.last()?.int()?, self.accu.int()?)?;
                stacks.pop();
                self.pc += 2;
            }
            Shortcut::Pass(distance) => {
                let value = stacks.cached(distance).clone();
                stacks.push(value);
                self.pc += 2;
            }
            Shortcut::Give { distance, cache } => {
                let address = stacks.plain_return(cache)?;
                self.accu = stacks.cached(distance).clone();
                self.return_to(address, cache);
            }
            Shortcut::Recur(arguments) => {
                let entry = self.env.entry()?;
                stacks.call(
                    Frame {
                        address: self.pc + 3,
                        env: self.env.clone(),
                    },
                    arguments - 1,
                );
                stacks.cache(mem::take(&mut self.accu));
                self.pc = entry;
            }
            Shortcut::Again(cache) => {
                self.pc = self.env.entry()?;
                stacks.uncache(cache);
                stacks.cache(mem::take(&mut self.accu));
            }
            Shortcut::Uncons {
                distance,
                otherwise,
            } => match stacks.cached(distance) {
                Value::Nil => self.pc = otherwise,
                list => {
                    let Object::Cons(head, tail) = list.object()? else {
                        return None;
                    };
                    let (head, tail) = (head.clone(), tail.clone());
                    stacks.cache(head);
                    stacks.cache(tail);
                    self.pc += 2;
                }
            },
        }
        Some(())
    }
}

#[inline(always)]
fn outcomes(op: Binary) -> Option<Outcomes> {
    Some(match op {
        Binary::Less => [true, false, false],
        Binary::LessEqual => [true, true, false],
        Binary::Equal => [false, true, false],
        Binary::NotEqual => [true, false, true],
        Binary::GreaterEqual => [false, true, true],
        Binary::Greater => [false, false, true],
        _ => return None,
    })
}

/// `a op b`, unless that is an error.
#[inline(always)]
pub(super) fn arithmetic(op: Binary, a: i64, b: i64) -> Option<Value> {
    match op {
        Binary::Add => a.checked_add(b).map(Value::Int),
        Binary::Subtract => a.checked_sub(b).map(Value::Int),
        Binary::Multiply => a.checked_mul(b).map(Value::Int),
        Binary::Divide => a.checked_div(b).map(Value::Int),
        Binary::Modulo => a.checked_rem(b).map(Value::Int),
        _ => Some(outcomes(op)?[(a.cmp(&b) as isize + 1) as usize].into()),
    }
}
