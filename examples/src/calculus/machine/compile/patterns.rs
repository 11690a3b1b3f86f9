//! Pattern matching. The arms are tried in turn, and each `Test` leaves the parts of its value in the
//! cache, so a variable of a pattern is no more than a name for a slot.

use super::calls::note_arities;
use super::function::Jump;
use super::{Compiler, Position, Variable};
use crate::calculus::error::Result;
use crate::calculus::machine::instruction::Instruction::{
    self, Branch, Branchifnot, Fail, Pop, Push, Test,
};
use crate::calculus::syntax::{Arm, Env, Kind, Term};

impl Compiler<'_> {
    /// `match subject with arms`, or a `let`.
    pub(super) fn cases(
        &mut self,
        term: &Term,
        subject: &Term,
        arms: &[Arm],
        env: &Env<Variable>,
        position: Position,
    ) -> Result<()> {
        let outside = self.function.cache;
        let slot = match self.function.slot_of(subject, env) {
            Some(slot) => slot,
            None => {
                self.term(subject, env, Position::Inner)?;
                self.bind(subject)
            }
        };
        self.select(term, slot, arms, env, position, Fail)?;
        self.leave(outside, term, position);
        Ok(())
    }

    /// Runs the first of the `arms` of `term` that fits the value in `slot`, or else `otherwise`.
    pub(super) fn select(
        &mut self,
        term: &Term,
        slot: u32,
        arms: &[Arm],
        env: &Env<Variable>,
        position: Position,
        otherwise: Instruction,
    ) -> Result<()> {
        let (outside, mut ends) = (self.function.cache, Vec::new());
        for (index, Arm { pattern, body }) in arms.iter().enumerate() {
            let (mut env, mut failures) = (env.clone(), Vec::new());
            self.pattern(pattern, slot, &mut env, &mut failures);
            if let Kind::Let(bound, _) = term.kind() {
                note_arities(pattern, bound, &mut env);
            }
            let mut body = body;
            if let Kind::When(guard, then) = body.kind() {
                self.term(guard, &env, Position::Inner)?;
                failures.push(self.jump(Branchifnot, guard));
                body = then;
            }
            self.term(body, &env, position)?;
            self.leave(outside, term, position);
            if failures.is_empty() {
                break;
            }
            ends.extend((position == Position::Inner).then(|| self.jump(Branch, term)));
            self.land(failures, outside, term);
            if index + 1 == arms.len() {
                self.emit(otherwise, term);
            }
        }
        self.land(ends, outside, term);
        Ok(())
    }

    /// Tries `pattern` on the value in `slot`. It adds its variables to `env`, and to `failures` the
    /// jumps that are taken if it does not fit.
    pub(super) fn pattern(
        &mut self,
        pattern: &Term,
        slot: u32,
        env: &mut Env<Variable>,
        failures: &mut Vec<Jump>,
    ) {
        ctl::grow(|| match pattern.kind() {
            Kind::Wildcard => {}
            Kind::Var(name) => env.insert_mut(name.clone(), self.function.local(slot)),
            Kind::As(inner, variable) => {
                self.pattern(inner, slot, env, failures);
                self.pattern(variable, slot, env, failures);
            }
            Kind::Or(..) => self.alternatives(pattern, slot, env, failures),
            _ => {
                self.access(slot, pattern);
                failures.push(self.jump(Test, pattern));
                let (first, parts) = (self.function.cache, pattern.parts());
                self.function.cache += parts.len() as u32;
                for (slot, part) in (first..).zip(parts) {
                    self.pattern(&part.body, slot, env, failures);
                }
            }
        });
    }

    /// `p | p | ...`. Each has its variables in slots of its own, so they meet on the argument stack.
    fn alternatives(
        &mut self,
        pattern: &Term,
        slot: u32,
        env: &mut Env<Variable>,
        failures: &mut Vec<Jump>,
    ) {
        let (mut first, mut others) = (pattern, Vec::new());
        while let Kind::Or(left, right) = first.kind() {
            others.push(right);
            first = left;
        }
        let (names, outside) = (first.binders(), self.function.cache);
        let (mut misses, mut ends) = (Vec::new(), Vec::new());
        for alternative in [first].into_iter().chain(others.into_iter().rev()) {
            self.land(misses.drain(..), outside, pattern);
            self.pattern(alternative, slot, env, &mut misses);
            for name in names.iter().rev() {
                self.variable(name, env, &pattern.with(Kind::Var(name.clone())));
                self.emit(Push, pattern);
            }
            self.shrink(outside, pattern);
            ends.push(self.jump(Branch, pattern));
        }
        failures.append(&mut misses);
        self.land(ends, outside, pattern);
        for name in names {
            self.emit(Pop, pattern);
            let slot = self.bind(pattern);
            env.insert_mut(name, self.function.local(slot));
        }
    }
}
