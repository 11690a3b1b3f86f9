//! The A-normal translation `M :: K` into the kernel language: figure 7 of Honda, Yamamoto and Asai.
//!
//! ```text
//! terms         M ::= C | let x = C in M
//! computations  C ::= V | V W | reset M | V op W | (V, W) | Some V
//!                   | if V then M else M | match V with p -> M | ...
//! ```
//!
//! The paper has the first three computations. A context `K` is always a run of `let`s, so the
//! translation collects that run instead of passing `K` down.

use std::collections::HashSet;
use std::mem;

use super::{Names, bind, refuse_foreign};
use crate::calculus::error::Result;
use crate::calculus::syntax::{Arm, Env, Kind, Name, Order, Part, Term};

/// The kernel form of `term`, in which every intermediate result has a name, and they are computed
/// in this `order`. Annotations are dropped.
pub fn anf(term: &Term, order: Order) -> Result<Term> {
    refuse_foreign(term)?;
    let free = term.free_variables();
    let mut normaliser = Normaliser {
        order,
        names: Names::avoiding(term),
        claimed: free.iter().filter_map(Term::name).cloned().collect(),
        lets: Vec::new(),
    };
    let term = normaliser.separate(&term.erase(), &Env::default());
    normaliser.term(&term).bounded()
}

struct Normaliser {
    order: Order,
    names: Names,
    /// The free variables, and those of the `let`s so far.
    claimed: HashSet<Name>,
    /// The patterns and computations of the present run of `let`s.
    lets: Vec<(Term, Term)>,
}

impl Normaliser {
    /// Renames the variable of each `let` that could capture another once its scope is widened.
    fn separate(&mut self, term: &Term, scope: &Env<Name>) -> Term {
        if let Some(name) = term.name().and_then(|name| scope.get(name)) {
            return term.with(Kind::Var(name.clone()));
        }
        let is_let = matches!(term.kind(), Kind::Let(..));
        term.map(|Part { pattern, body }| {
            let mut scope = scope.clone();
            let mut rename = |old: &Name| {
                let clashes =
                    is_let && (!self.claimed.insert(old.clone()) || scope.contains_key(old));
                let new = if clashes {
                    self.names.fresh(&[old.text()])
                } else {
                    old.clone()
                };
                scope.insert_mut(old.clone(), new.clone());
                new
            };
            let pattern = pattern.map(|pattern| pattern.rename(&mut rename));
            let body = self.separate(&body, &scope);
            Part { pattern, body }
        })
    }

    /// `term :: []`
    fn term(&mut self, term: &Term) -> Term {
        let outer = mem::take(&mut self.lets);
        let last = self.computation(term);
        let lets = mem::replace(&mut self.lets, outer).into_iter();
        lets.rfold(last, |body, (pattern, bound)| bind(pattern, bound, body))
    }

    /// What is left of `term` once its `let`s have joined the run.
    fn computation(&mut self, term: &Term) -> Term {
        let (pattern, bound, body) = match term.kind() {
            Kind::Let(bound, Arm { pattern, body }) => (pattern.clone(), bound, body),
            Kind::Sequence(first, rest) => (first.with(Kind::Wildcard), first, rest),
            _ => return ctl::grow(|| self.operation(term)),
        };
        let bound = ctl::grow(|| self.computation(bound));
        self.lets.push((pattern, bound));
        ctl::grow(|| self.computation(body))
    }

    /// `term` with a value for each operand, and with its other parts in kernel form.
    fn operation(&mut self, term: &Term) -> Term {
        let operands = match term.kind() {
            Kind::Reset(..) => Vec::new(),
            _ => self.order.operands(term),
        };
        let mut parts = term.parts();
        for &index in &operands {
            parts[index].body = self.operand(&parts[index].body);
        }
        for part in &mut parts[operands.len()..] {
            part.body = self.term(&part.body);
        }
        term.with_parts(parts)
    }

    /// A value that stands for `term`.
    fn operand(&mut self, term: &Term) -> Term {
        let before = self.lets.len();
        let result = self.computation(term);
        // Data is a value when it needed no names. Asking `is_value` would take quadratic time.
        let is_value = term.is_simple_value() || (term.is_data() && self.lets.len() == before);
        if is_value {
            return result;
        }
        let name = self.names.variable(&["x", "y", "z"], term);
        self.lets.push((name.clone(), result));
        name
    }
}
