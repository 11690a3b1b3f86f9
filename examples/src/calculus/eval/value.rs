//! The values of the evaluator.

use std::mem;
use std::rc::Rc;

use ctl::multi::Cont;

use super::env::Env;
use crate::calculus::error::{Result, Span};
use crate::calculus::limits::{TERM_SIZE, exceeded};
use crate::calculus::primitives::{Data, Shape};
use crate::calculus::syntax::{Kind, Literal, Term};

#[derive(Clone)]
pub(super) enum Value {
    Literal(Literal),
    Code(Term),
    Heap(Rc<Object>),
}

pub(super) enum Object {
    Cons(Value, Value),
    /// A `fun`, a `let rec` or a `shift`, with its environment.
    Closure(Term, Env),
    /// A continuation, and its level. It is `None` only while it is dropped.
    Continuation(Option<Cont<'static, Value, Value>>, u32),
}

impl From<Object> for Value {
    fn from(object: Object) -> Self {
        Self::Heap(Rc::new(object))
    }
}

impl Value {
    pub const UNIT: Self = Self::Literal(Literal::Unit);

    /// The value as a term to print, in which each function is the variable `<fun>`.
    pub fn show(&self, span: Span, room: &mut usize) -> Result<Term> {
        let leaf = match self.shape() {
            Shape::Literal(literal) => Kind::Literal(literal.clone()),
            Shape::Code(code) => Kind::Quote(code.clone()),
            Shape::Function => Kind::Var("<fun>".into()),
            Shape::Cons(head, tail) => {
                take(room, 1, span)?;
                return ctl::grow(|| {
                    Ok(Term::cons(
                        head.show(span, room)?,
                        tail.show(span, room)?,
                        span,
                    ))
                });
            }
        };
        let leaf = Term::new(leaf, span);
        take(room, leaf.size(), span)?;
        Ok(leaf)
    }
}

fn take(room: &mut usize, nodes: usize, span: Span) -> Result<()> {
    let left = room.checked_sub(nodes);
    *room = left.ok_or_else(|| exceeded(span, "printing the value", TERM_SIZE, "nodes"))?;
    Ok(())
}

impl Data for Value {
    fn shape(&self) -> Shape<'_, Self> {
        match self {
            Self::Literal(literal) => Shape::Literal(literal),
            Self::Code(code) => Shape::Code(code),
            Self::Heap(object) => match &**object {
                Object::Cons(head, tail) => Shape::Cons(head, tail),
                _ => Shape::Function,
            },
        }
    }

    fn literal(literal: Literal, _: Span) -> Self {
        Self::Literal(literal)
    }

    fn cons(head: Self, tail: Self, _: Span) -> Self {
        Object::Cons(head, tail).into()
    }
}

impl Drop for Object {
    /// Lists and continuations form chains of any length. An [`Env`] minds its own.
    fn drop(&mut self) {
        match self {
            Self::Cons(head, tail) => {
                let [head, mut rest] = [head, tail].map(|part| mem::replace(part, Value::UNIT));
                while let Value::Heap(object) = &mut rest
                    && let Some(Self::Cons(_, tail)) = Rc::get_mut(object)
                {
                    rest = mem::replace(tail, Value::UNIT);
                }
                ctl::grow(|| drop((head, rest)));
            }
            Self::Continuation(k, _) => ctl::grow(|| *k = None),
            Self::Closure(..) => {}
        }
    }
}
