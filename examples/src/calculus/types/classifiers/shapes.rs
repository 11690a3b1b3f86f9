//! The first half of the solver (6.3.1): unification, which leaves constraints between classifiers.

use std::mem;

use super::{Constraint, Problem, Widening};
use crate::calculus::error::{Error, Fault, Result, Span};
use crate::calculus::syntax::Head;
use crate::calculus::types::unify::{GENERIC, Ty};

impl Problem {
    /// Solves the constraints between types, and gives those `a ≤ b` in which both are still
    /// variables. A σ that nothing forces to have a delimiter is empty.
    pub(super) fn solve_shapes(&mut self) -> Result<Vec<(Ty, Ty)>> {
        let mut pending = mem::take(&mut self.constraints);
        self.propagate(&mut pending)?;
        // What is lifted is an integer unless it is known not to be, as in the thesis.
        while let Some(index) =
            (pending.iter()).position(|(c, _)| matches!(c, Constraint::Liftable(_)))
        {
            if let (Constraint::Liftable(ty), span) = pending[index] {
                pending[index] = (Constraint::Equal(ty, self.store.con(Head::Int, [])), span);
            }
            self.propagate(&mut pending)?;
        }
        let unknown = |(constraint, _)| match constraint {
            Constraint::Fits(found, expected) => Some((found, expected)),
            _ => None,
        };
        Ok(pending.into_iter().filter_map(unknown).collect())
    }

    /// Solves what it can of `pending`, going forwards and backwards in turn.
    fn propagate(&mut self, pending: &mut Vec<(Constraint, Span)>) -> Result<()> {
        loop {
            let before = pending.len();
            for _ in 0..2 {
                for (constraint, span) in mem::take(pending) {
                    self.store.budget.charge(1, span)?;
                    if !self.solve(constraint, span)? {
                        pending.push((constraint, span));
                    }
                }
                pending.reverse();
            }
            if pending.len() == before {
                return Ok(());
            }
        }
    }

    /// Solves `constraint`, unless too little is known of its types yet.
    fn solve(&mut self, constraint: Constraint, span: Span) -> Result<bool> {
        match constraint {
            Constraint::Equal(found, expected) => self.store.unify(found, expected, span)?,
            Constraint::Fits(found, expected) => {
                if self.is_unknown(found) && self.is_unknown(expected) {
                    return Ok(false);
                }
                if [found, expected].map(|ty| self.store.arguments::<2>(ty, Head::Code))
                    == [None; 2]
                {
                    return self.solve(Constraint::Equal(found, expected), span);
                }
                let (inner, lower, upper) = (self.inner("'t"), self.inner("g"), self.inner("g"));
                let [small, large] = [lower, upper].map(|g| self.store.con(Head::Code, [inner, g]));
                if self.store.arguments::<2>(found, Head::Code).is_some() {
                    self.store.unify(found, small, span)?;
                    self.store.unify(large, expected, span)?;
                } else {
                    self.store.unify(large, expected, span)?;
                    self.store.unify(found, small, span)?;
                }
                self.include(&[upper], lower);
            }
            Constraint::Within(needed, _) | Constraint::Resumes(needed, ..)
                if self.is_unknown(needed) =>
            {
                return Ok(false);
            }
            Constraint::Within(needed, sigma) | Constraint::Captures(sigma, needed) => {
                if self.store.arguments::<0>(needed, Head::Top).is_none() {
                    self.delimit(needed, sigma, span)?;
                }
            }
            Constraint::Resumes(captured, sigma, result) => {
                if let Some([answer, rest]) = self.store.arguments(captured, Head::Delimiter) {
                    let [inner, old] = self
                        .store
                        .arguments(answer, Head::Code)
                        .expect("an answer is code");
                    let (new, added) = (self.inner("g"), self.inner("g"));
                    let answer = self.store.con(Head::Code, [inner, new]);
                    let needed = self.store.con(Head::Delimiter, [answer, rest]);
                    self.delimit(needed, sigma, span)?;
                    self.include(&[new], old);
                    self.include(&[old, added], new);
                    self.include(&[result], added);
                    self.widenings.push(Widening { added, answer: old });
                }
            }
            Constraint::Liftable(ty) => {
                if self.is_unknown(ty) {
                    return Ok(false);
                }
                let mut constants = [Head::Int, Head::Bool, Head::String, Head::Unit].into_iter();
                if !constants.any(|head| self.store.arguments::<0>(ty, head).is_some()) {
                    let message = "only an int, a bool, a string or () passes from outside \
                                   into a quote; code is spliced with `.~`";
                    return Err(Error::new(Fault::Type, span, message));
                }
            }
        }
        Ok(true)
    }

    /// Makes `sigma` equal to `needed`, which has a delimiter.
    fn delimit(&mut self, needed: Ty, sigma: Ty, span: Span) -> Result<()> {
        let ((wanted, end), (present, rest)) = (self.delimiters(needed), self.delimiters(sigma));
        if wanted > present && (rest == end || !self.is_unknown(rest)) {
            let message = "this needs one more `reset0` around it";
            return Err(Error::new(Fault::Type, span, message));
        }
        self.store.unify_as("answer types", needed, sigma, span)
    }

    /// The number of delimiters that `sigma` is known to have, and what follows them.
    fn delimiters(&mut self, mut sigma: Ty) -> (usize, Ty) {
        let mut count = 0;
        while let Some([_, rest]) = self.store.arguments(sigma, Head::Delimiter) {
            (count, sigma) = (count + 1, rest);
        }
        self.store.budget.spend(count);
        (count, self.store.find(sigma))
    }

    fn is_unknown(&mut self, ty: Ty) -> bool {
        self.store.depth_of(ty).is_some()
    }

    /// A variable that takes its depth from whatever it is unified with.
    fn inner(&mut self, prefix: &'static str) -> Ty {
        self.store.var_at(GENERIC, prefix)
    }
}
