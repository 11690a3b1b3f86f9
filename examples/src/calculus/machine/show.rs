//! From a value to the term that it is printed as.

use std::collections::HashSet;
use std::{ptr, slice};

use super::value::{Object, Value};
use crate::calculus::error::{Result, Span};
use crate::calculus::limits::{Budget, TERM_SIZE};
use crate::calculus::primitives::{Data, Shape};
use crate::calculus::syntax::{Effect, Kind, Term};

/// The native stack that one level of nesting takes, here and when the term is printed.
const LEVEL_BYTES: usize = 1024;

impl Value {
    /// The value as a term of at most `room` nodes, placed at `span`. A function in it is the variable
    /// `<fun>`, and a reference or an array that is met again inside itself is `<cycle>`.
    pub(super) fn show(&self, room: usize, span: Span, budget: &Budget) -> Result<Term> {
        let open = HashSet::new();
        Shower {
            room,
            span,
            budget,
            depth: 0,
            open,
        }
        .show(self)
    }
}

struct Shower<'a> {
    room: usize,
    span: Span,
    budget: &'a Budget,
    depth: usize,
    /// The references and arrays that the present value is inside of.
    open: HashSet<Option<*const Object>>,
}

impl Shower<'_> {
    fn show(&mut self, mut value: &Value) -> Result<Term> {
        self.depth += 1;
        let mut heads = Vec::new();
        while let Shape::Cons(head, tail) = value.shape() {
            self.take(1)?;
            heads.push(ctl::grow(|| self.show(head))?);
            value = tail;
        }
        let mut term = Term::new(ctl::grow(|| self.form(value))?, self.span);
        // The parts of data have been counted already.
        self.take(if term.is_simple_value() || term.is_staging() {
            term.size()
        } else {
            1
        })?;
        for head in heads.into_iter().rev() {
            term = Term::cons(head, term, self.span);
            self.take(0)?;
        }
        self.depth -= 1;
        Ok(term)
    }

    fn form(&mut self, value: &Value) -> Result<Kind> {
        Ok(match value.shape() {
            Shape::Literal(literal) => Kind::Literal(literal),
            Shape::Code(code) => Kind::Quote(code.clone()),
            Shape::Tuple(items) => Kind::Tuple(self.parts(items)?),
            Shape::Constructed(constructor, argument) => {
                let argument = self.parts(argument.map_or(&[], slice::from_ref))?.pop();
                Kind::Construct(constructor.clone(), argument)
            }
            Shape::Ref(cell) => self.cells(value, Effect::Ref, slice::from_ref(&cell.borrow()))?,
            Shape::Array(items) => self.cells(value, Effect::Array, &items.borrow())?,
            _ => Kind::Var("<fun>".into()),
        })
    }

    fn cells(&mut self, owner: &Value, effect: Effect, items: &[Value]) -> Result<Kind> {
        let address = owner.object().map(ptr::from_ref);
        if !self.open.insert(address) {
            return Ok(Kind::Var("<cycle>".into()));
        }
        let items = self.parts(items)?;
        self.open.remove(&address);
        Ok(Kind::Effect(effect, items))
    }

    fn parts(&mut self, items: &[Value]) -> Result<Vec<Term>> {
        self.take(0)?;
        items.iter().map(|item| self.show(item)).collect()
    }

    /// Takes room for this many `nodes`, and checks the memory.
    fn take(&mut self, nodes: usize) -> Result<()> {
        // Each level that is open is at least one node to come.
        match self.room.checked_sub(nodes) {
            Some(room) if room + 1 >= self.depth => self.room = room,
            _ => return Err(TERM_SIZE.exceeded("printing the value", self.span)),
        }
        self.budget.afford(self.depth * LEVEL_BYTES, self.span)
    }
}
