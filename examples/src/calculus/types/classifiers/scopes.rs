//! The second half of the solver: the constraints between classifiers.
//!
//! Each constraint holds of sets just when it holds of each eigenvariable, so they are solved one
//! eigenvariable at a time. For one of them, `a ∪ b ≥ c` is the clause "not c, or a, or b". Clauses
//! with a single negation have a greatest solution: start from the classifiers outside its scope,
//! which must not hold it, and work backwards. No search is needed, even for the joins.

use std::collections::{HashMap, HashSet};

use super::{Inclusion, Problem};
use crate::calculus::error::{Error, Fault, Result, Span};
use crate::calculus::types::unify::Ty;

impl Problem {
    /// Checks that no variable of generated code has to be in a classifier outside its scope.
    pub(super) fn solve_scopes(&mut self) -> Result<()> {
        let mut flows: HashMap<Ty, Vec<Inclusion>> = HashMap::new();
        for mut inclusion in self.inclusions.drain(..) {
            inclusion
                .uppers
                .iter_mut()
                .for_each(|ty| *ty = self.store.find(*ty));
            flows
                .entry(self.store.find(inclusion.lower))
                .or_default()
                .push(inclusion);
        }
        let (mut points, variables): (Vec<_>, Vec<_>) =
            (0..self.eigens.len()).partition(|eigen| self.eigens[*eigen].name.is_none());

        // An insertion point that leaves its `reset0` does no harm if nothing is inserted there.
        // So it empties the widenings that rely on it, which may drive out other points in turn.
        let mut empty = HashSet::new();
        let mut index = 0;
        while let Some(&point) = points.get(index) {
            index += 1;
            if self.escape(point, &flows, &empty)?.is_some() {
                points.swap_remove(index - 1);
                index = 0;
                let answer = self.store.find(self.eigens[point].uses[0].0);
                self.store.budget.spend(self.widenings.len());
                for widening in &self.widenings {
                    if self.store.find(widening.answer) == answer {
                        empty.insert(widening.added);
                    }
                }
            }
        }
        for variable in variables {
            if let Some(span) = self.escape(variable, &flows, &empty)?
                && let Some(name) = &self.eigens[variable].name
            {
                let message = format!("`{}` may escape the scope of its binder", name.text());
                return Err(Error::new(Fault::Type, span, message));
            }
        }
        Ok(())
    }

    /// A use of `eigen` that no solution allows.
    fn escape(
        &mut self,
        eigen: usize,
        flows: &HashMap<Ty, Vec<Inclusion>>,
        empty: &HashSet<Ty>,
    ) -> Result<Option<Span>> {
        let uses = self.eigens[eigen].uses.iter();
        let uses: Vec<_> = uses
            .map(|(ty, span)| (self.store.find(*ty), *span))
            .collect();
        let Some(&(_, span)) = uses.first() else {
            return Ok(None);
        };
        // Forwards, to find the classifiers that matter.
        let mut pending: Vec<_> = uses.iter().map(|(ty, _)| *ty).collect();
        let (mut seen, mut barred) = (HashSet::new(), Vec::new());
        let mut sources: HashMap<Ty, Vec<(Ty, &[Ty])>> = HashMap::new();
        while let Some(ty) = pending.pop() {
            self.store.budget.charge(4, span)?;
            if !seen.insert(ty) {
                continue;
            }
            if empty.contains(&ty) || self.store.depth_of(ty) < Some(self.eigens[eigen].depth) {
                barred.push(ty);
                continue;
            }
            for flow in flows
                .get(&ty)
                .into_iter()
                .flatten()
                .filter(|flow| flow.binds != Some(eigen))
            {
                for upper in &flow.uppers {
                    sources.entry(*upper).or_default().push((ty, &flow.uppers));
                    pending.push(*upper);
                }
            }
        }
        // Backwards: a classifier is barred once all the alternatives above it are.
        let mut lacking: HashSet<_> = barred.iter().copied().collect();
        while let Some(ty) = barred.pop() {
            for (lower, uppers) in sources.get(&ty).into_iter().flatten() {
                if uppers.iter().all(|upper| lacking.contains(upper)) && lacking.insert(*lower) {
                    barred.push(*lower);
                }
            }
        }
        Ok(uses
            .iter()
            .find(|(ty, _)| lacking.contains(ty))
            .map(|(_, span)| *span))
    }
}
