//! The values of the machine. They are counted by reference, so a cycle of them is never freed.

use std::cell::RefCell;
use std::rc::Rc;
use std::{mem, slice};

use super::instruction::Address;
use super::stacks::Continuation;
use crate::calculus::error::Span;
use crate::calculus::limits;
use crate::calculus::primitives::{Data, Shape};
use crate::calculus::syntax::{Constructor, Literal, Term};

/// What the accumulator or an entry of a stack holds: a value of the program, or a mark.
///
/// It is a tag and at most one whole word, so it travels in two registers. A type of their own for
/// the entries of each stack would be copied through memory, at half the speed.
#[derive(Clone, Default)]
pub(super) enum Value {
    #[default]
    Unit,
    Nil,
    False,
    True,
    Int(i64),
    Heap(Rc<Object>),

    /// The end of the arguments of a call that is yet to be made.
    Mark,
    /// The same mark once the call is made: the partner of a `Frame` or of a `Link`.
    Called,
    /// The address of a return frame.
    Frame(usize),
    /// The address of a trap frame.
    Trap(usize),
    /// A delimiter of this level.
    Reset(usize),
    /// A return frame that has moved, with those under it, into the continuation below this mark.
    Link,
}

pub(super) enum Object {
    String(Rc<str>),
    Cons(Value, Value),
    Tuple(Box<[Value]>),
    Constructed(Rc<Constructor>, Option<Value>),
    Ref(RefCell<Value>),
    Array(RefCell<Box<[Value]>>),
    Code(Term),
    /// A function, and the variables that it has captured. It is its own environment.
    Closure(Address, Box<[Value]>),
    /// A function that has stopped at a `Grab`, with its cache and then its environment.
    Partial(Address, Box<[Value]>),
    Continuation(Continuation),
}

impl From<bool> for Value {
    fn from(value: bool) -> Self {
        if value { Self::True } else { Self::False }
    }
}

impl From<Object> for Value {
    /// Every object gets to the heap this way, so that its memory is counted.
    #[inline]
    fn from(object: Object) -> Self {
        limits::hold(object.bytes());
        Self::Heap(Rc::new(object))
    }
}

impl Data for Value {
    #[inline]
    fn shape(&self) -> Shape<'_, Self> {
        match self {
            Self::Unit => Shape::Literal(Literal::Unit),
            Self::Nil => Shape::Literal(Literal::Nil),
            Self::False => Shape::Literal(Literal::Bool(false)),
            Self::True => Shape::Literal(Literal::Bool(true)),
            Self::Int(n) => Shape::Literal(Literal::Int(*n)),
            Self::Heap(object) => match &**object {
                Object::String(text) => Shape::Literal(Literal::String(text.clone())),
                Object::Cons(head, tail) => Shape::Cons(head, tail),
                Object::Tuple(items) => Shape::Tuple(items),
                Object::Constructed(it, argument) => Shape::Constructed(it, argument.as_ref()),
                Object::Ref(cell) => Shape::Ref(cell),
                Object::Array(items) => Shape::Array(items),
                Object::Code(code) => Shape::Code(code),
                Object::Closure(..) | Object::Partial(..) | Object::Continuation(_) => {
                    Shape::Function
                }
            },
            _ => unreachable!("a mark is no operand"),
        }
    }

    fn literal(literal: Literal, _: Span) -> Self {
        match literal {
            Literal::Unit => Self::Unit,
            Literal::Nil => Self::Nil,
            Literal::Bool(value) => value.into(),
            Literal::Int(n) => Self::Int(n),
            Literal::String(text) => Object::String(text).into(),
        }
    }

    fn cons(head: Self, tail: Self, _: Span) -> Self {
        Object::Cons(head, tail).into()
    }

    fn construct(constructor: Rc<Constructor>, argument: Option<Self>, _: Span) -> Self {
        Object::Constructed(constructor, argument).into()
    }
}

impl Value {
    #[inline(always)]
    pub fn int(&self) -> Option<i64> {
        match self {
            Self::Int(n) => Some(*n),
            _ => None,
        }
    }

    /// Where it starts, if it is a closure.
    #[inline(always)]
    pub fn entry(&self) -> Option<Address> {
        match self.object()? {
            Object::Closure(entry, _) => Some(*entry),
            _ => None,
        }
    }

    #[inline(always)]
    pub fn is_mark(&self) -> bool {
        use Value::{Called, Frame, Link, Mark, Reset, Trap};
        matches!(self, Mark | Called | Frame(_) | Trap(_) | Reset(_) | Link)
    }

    #[inline(always)]
    pub fn object(&self) -> Option<&Object> {
        match self {
            Self::Heap(object) => Some(object),
            _ => None,
        }
    }
}

impl Object {
    /// The memory that it takes without the objects that it holds, as an allocator rounds it.
    #[inline]
    fn bytes(&self) -> usize {
        let block = |bytes: usize| if bytes == 0 { 0 } else { bytes + 16 };
        let apart = match self {
            Self::String(text) => block(16 + text.len()),
            Self::Tuple(items) | Self::Closure(_, items) | Self::Partial(_, items) => {
                block(size_of_val(&items[..]))
            }
            Self::Array(items) => block(size_of_val(&items.borrow()[..])),
            Self::Continuation(k) => block(size_of_val(&k.entries[..])),
            _ => 0,
        };
        64 + apart
    }

    /// Lets go of every object that it holds. Those that nothing else holds go to `orphans`.
    #[inline]
    fn empty(&mut self, orphans: &mut Vec<Self>) {
        let mut adopt = |values: &mut [Value]| {
            for value in values {
                if let Value::Heap(object) = mem::take(value) {
                    orphans.extend(Rc::into_inner(object));
                }
            }
        };
        match self {
            Self::String(_) | Self::Code(_) => {}
            Self::Cons(head, tail) => [tail, head]
                .into_iter()
                .map(slice::from_mut)
                .for_each(adopt),
            Self::Tuple(items) | Self::Closure(_, items) | Self::Partial(_, items) => adopt(items),
            Self::Constructed(_, argument) => adopt(argument.as_mut_slice()),
            Self::Ref(cell) => adopt(slice::from_mut(cell.get_mut())),
            Self::Array(items) => adopt(items.get_mut()),
            Self::Continuation(k) => adopt(&mut k.entries),
        }
    }
}

impl Drop for Object {
    /// Objects form chains of any length, so this is a loop and not a recursion.
    fn drop(&mut self) {
        limits::release(self.bytes());
        let mut orphans = Vec::new();
        self.empty(&mut orphans);
        while let Some(mut orphan) = orphans.pop() {
            orphan.empty(&mut orphans);
        }
    }
}
