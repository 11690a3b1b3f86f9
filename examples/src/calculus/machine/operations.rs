//! The instructions that compute: operators, tests of patterns, effects, and the building of code.

use std::cell::RefCell;
use std::{iter, mem};

use super::run::Run;
use super::value::{Object, Value};
use crate::calculus::error::Result;
use crate::calculus::primitives::{self, Outcome};
use crate::calculus::syntax::{Binary, Effect, Kind, Part};

/// The steps that printing counts as, for each call and for each byte.
const PRINT_STEPS: [usize; 2] = [16, 4];
/// The steps that building a node of code counts as.
const BUILD_STEPS: usize = 24;

impl Run<'_> {
    /// An operator that is more than [`arithmetic`](super::shortcuts::arithmetic).
    pub(super) fn binary(&mut self, op: Binary) -> Outcome<(), Value> {
        let (left, right) = (mem::take(&mut self.accu), self.stacks.pop());
        self.accu = match (op, left, right) {
            (Binary::Cons, head, tail) => Object::Cons(head, tail).into(),
            (_, a, b) => primitives::binary(op, &a, &b, self.span(), &self.budget)?,
        };
        Ok(())
    }

    /// Takes the `count` operands of the present instruction.
    pub(super) fn operands(&mut self, count: u32) -> Box<[Value]> {
        let mut first = Some(mem::take(&mut self.accu));
        (0..count)
            .map(|_| first.take().unwrap_or_else(|| self.stacks.pop()))
            .collect()
    }

    pub(super) fn construct(&mut self) {
        if let Kind::Construct(constructor, _) = self.source().kind() {
            let argument = Some(mem::take(&mut self.accu));
            self.accu = Object::Constructed(constructor.clone(), argument).into();
        }
    }

    /// Whether the accumulator has the outermost form of the present pattern. If it has, its parts go
    /// to the cache.
    #[inline]
    pub(super) fn test(&mut self) -> Result<bool> {
        let pattern = self.source();
        match (pattern.kind(), self.accu.object()) {
            (Kind::Binary(..), Some(Object::Cons(head, tail))) => {
                self.stacks.cache(head.clone());
                self.stacks.cache(tail.clone());
            }
            (Kind::Binary(..), None) if matches!(self.accu, Value::Nil) => return Ok(false),
            (Kind::Literal(constant), _) => {
                // A string counts its bytes.
                self.budget.spend(pattern.size());
                return primitives::is_constant(&self.accu, constant, pattern.span());
            }
            (Kind::Tuple(all) | Kind::Together(all), Some(Object::Tuple(items)))
                if all.len() == items.len() =>
            {
                self.budget.spend(items.len());
                self.stacks.returns.extend_from_slice(items);
            }
            (Kind::Construct(wanted, _), Some(Object::Constructed(found, argument)))
                if wanted.tag == found.tag =>
            {
                argument
                    .iter()
                    .for_each(|argument| self.stacks.cache(argument.clone()));
            }
            (Kind::Construct(wanted, _), Some(Object::Constructed(found, _)))
                if wanted.is_akin(found) =>
            {
                return Ok(false);
            }
            _ => return Err(primitives::misfit(pattern.span(), &self.accu)),
        }
        Ok(true)
    }

    /// The counter of the present `for`, and its last value.
    pub(super) fn range(&mut self) -> Result<(i64, i64)> {
        let span = self.span();
        let counter = primitives::integer(self.stacks.cached(1), span)?;
        Ok((counter, primitives::integer(self.stacks.cached(0), span)?))
    }

    pub(super) fn effect(&mut self, effect: Effect, operands: u32) -> Outcome<Value, Value> {
        if effect == Effect::Array {
            return Ok(Object::Array(RefCell::new(self.operands(operands))).into());
        }
        let (first, span) = (mem::take(&mut self.accu), self.span());
        Ok(match (effect, first.object()) {
            (Effect::Raise, _) => return Err(primitives::raise(first, span)),
            (Effect::Print, _) => {
                let text = primitives::string(&first, span)?;
                self.budget
                    .charge(PRINT_STEPS[0] + PRINT_STEPS[1] * text.len(), span)?;
                self.output.push_str(&text);
                Value::Unit
            }
            (Effect::Ref, _) => Object::Ref(RefCell::new(first)).into(),
            (Effect::Get, Some(Object::Ref(cell))) => cell.borrow().clone(),
            (Effect::Set, Some(Object::Ref(cell))) => {
                cell.replace(self.stacks.pop());
                Value::Unit
            }
            (Effect::Get | Effect::Set, _) => {
                return Err(primitives::stuck(span, "a reference", &first).into());
            }
            (Effect::MakeArray, _) => {
                let length = usize::try_from(primitives::integer(&first, span)?);
                let length =
                    length.map_err(|_| primitives::invalid_argument(effect.symbol(), span))?;
                self.budget
                    .afford(length.saturating_mul(size_of::<Value>()), span)?;
                Object::Array(RefCell::new(
                    iter::repeat_n(self.stacks.pop(), length).collect(),
                ))
                .into()
            }
            (Effect::Length, Some(Object::Array(items))) => Value::Int(items.borrow().len() as i64),
            (_, Some(Object::Array(items))) => {
                let index = usize::try_from(primitives::integer(&self.stacks.pop(), span)?);
                let mut items = items.borrow_mut();
                let item = index.ok().and_then(|index| items.get_mut(index));
                let item =
                    item.ok_or_else(|| primitives::invalid_argument("index out of bounds", span))?;
                if effect == Effect::GetItem {
                    return Ok(item.clone());
                }
                *item = self.stacks.pop();
                Value::Unit
            }
            _ => return Err(primitives::stuck(span, "an array", &first).into()),
        })
    }

    pub(super) fn gensym(&mut self) {
        let variable = self.source().rename(&mut |name| {
            *self.stamps += 1;
            name.stamped(*self.stamps)
        });
        self.budget.spend(BUILD_STEPS);
        self.accu = Object::Code(variable).into();
    }

    pub(super) fn build(&mut self) -> Result<()> {
        let form = self.source();
        let mut pop = || {
            self.budget.spend(BUILD_STEPS);
            primitives::splice(&self.stacks.pop(), form.span())
        };
        let code = match form.name() {
            // A use of a variable has a place of its own, which is the one to blame if it escapes.
            Some(_) => form.with(pop()?.kind().clone()),
            None => {
                let mut parts = form.parts();
                for Part { pattern, body } in parts.iter_mut().rev() {
                    for term in iter::once(body).chain(pattern) {
                        *term = pop()?;
                    }
                }
                form.with_parts(parts).bounded()?
            }
        };
        self.accu = Object::Code(code).into();
        Ok(())
    }
}
