//! Calls, and the order of operands.
//!
//! ZINC pushes all the arguments of `f a b` before it calls `f`, the last one first. From the left,
//! `f a` must run before `b` is computed. So there `b` joins the call only if nobody can tell: if it
//! is a value already, or if `f` is known to wait for it.

use super::{Compiler, Position, Variable};
use crate::calculus::error::Result;
use crate::calculus::machine::instruction::Instruction::{
    Apply, Push, Pushmark, Reset, Reverse, Termapply,
};
use crate::calculus::syntax::{Arm, Env, Kind, Order, Term};

/// One argument of a call, and the application that supplies it.
struct Application<'t> {
    argument: &'t Term,
    whole: &'t Term,
}

impl Compiler<'_> {
    /// A function or a `reset`, with all the arguments that follow it.
    pub(super) fn call(
        &mut self,
        term: &Term,
        env: &Env<Variable>,
        position: Position,
    ) -> Result<()> {
        let (mut head, mut applications) = (term, Vec::new());
        while let Kind::App(function, argument) | Kind::Throw(function, argument) = head.kind()
            && !matches!(function.kind(), Kind::Shift(_))
        {
            applications.push(Application {
                argument,
                whole: head,
            });
            head = function;
        }
        applications.reverse();

        let mut rest = &applications[..];
        // The function of the next call, unless an earlier call has left it in the accumulator.
        let mut function = Some(head);
        if let Kind::Reset(_, body) | Kind::Reset0(body) = head.kind() {
            let joined = self.join(&mut rest, 0);
            self.reset(head, body, joined, env)?;
            if rest.is_empty() {
                self.finish(term, position);
            }
            function = None;
        }
        while !rest.is_empty() {
            let known = function.map_or(0, |it| {
                it.name().map_or_else(|| arity(it), |name| env[name].arity)
            });
            let joined = self.join(&mut rest, known.max(1));
            let whole = joined[joined.len() - 1].whole;
            let is_tail = rest.is_empty() && position == Position::Tail;
            if !is_tail {
                self.emit(Pushmark, whole);
            }
            let arguments = joined.iter().map(|it| it.argument.clone());
            match function.take() {
                Some(function) => {
                    let operands: Vec<Term> =
                        [function.clone()].into_iter().chain(arguments).collect();
                    self.operands(&operands, self.order, env)?;
                }
                None => {
                    for argument in arguments {
                        self.emit(Push, whole);
                        self.term(&argument, env, Position::Inner)?;
                    }
                    self.emit(Reverse(joined.len() as u32), whole);
                }
            }
            let call = if is_tail {
                Termapply(self.function.cache)
            } else {
                Apply(joined.len() as u32)
            };
            self.emit(call, whole);
        }
        Ok(())
    }

    /// Takes from `rest` the arguments of one call, whose function waits for `least` of them.
    fn join<'a, 't>(
        &self,
        rest: &mut &'a [Application<'t>],
        least: usize,
    ) -> &'a [Application<'t>] {
        let must_wait = |(index, it): (usize, &Application<'_>)| {
            self.order == Order::LeftToRight && index >= least && !it.argument.is_simple_value()
        };
        let count = rest
            .iter()
            .enumerate()
            .position(must_wait)
            .unwrap_or(rest.len());
        let joined;
        (joined, *rest) = rest.split_at(count);
        joined
    }

    /// A `reset`, whose result is applied to the `joined` arguments with no return in between.
    fn reset(
        &mut self,
        term: &Term,
        body: &Term,
        joined: &[Application<'_>],
        env: &Env<Variable>,
    ) -> Result<()> {
        let whole = joined.last().map_or(term, |it| it.whole);
        self.emit(Pushmark, whole);
        for Application { argument, .. } in joined.iter().rev() {
            self.term(argument, env, Position::Inner)?;
            self.emit(Push, argument);
        }
        self.closure(term, env, |this| this.term(body, env, Position::Tail))?;
        let (level, arguments) = (term.level().unwrap_or(1), joined.len() as u32);
        self.emit(Reset { level, arguments }, whole);
        Ok(())
    }

    /// Leaves the first of `terms` in the accumulator and the others on the argument stack.
    pub(super) fn operands(
        &mut self,
        terms: &[Term],
        order: Order,
        env: &Env<Variable>,
    ) -> Result<()> {
        // From the right they land where they belong. Only those that compute must keep their order.
        let computes = |term: &Term| order == Order::LeftToRight && !term.is_simple_value();
        let start = terms.iter().position(computes).unwrap_or(0);
        let end = terms
            .iter()
            .rposition(computes)
            .map_or(start, |last| last + 1);
        let turns = (end..terms.len())
            .rev()
            .chain(start..end)
            .chain((0..start).rev());
        for (turn, index) in turns.enumerate() {
            if turn > 0 {
                self.emit(Push, &terms[index]);
            }
            self.term(&terms[index], env, Position::Inner)?;
            if index + 1 == end && index > start {
                self.emit(Reverse((index - start) as u32), &terms[index]);
            }
        }
        Ok(())
    }
}

/// How many arguments `term` takes before anything happens, if it is a function, and otherwise 0.
pub(super) fn arity(mut term: &Term) -> usize {
    let mut count = 0;
    loop {
        term = match term.kind() {
            Kind::Library(_, definition) => definition,
            Kind::Fix(fix) => &fix.body,
            Kind::Fun(arms) => match &arms[..] {
                [Arm { pattern, body }, ..]
                    if matches!(pattern.kind(), Kind::Var(_) | Kind::Wildcard) =>
                {
                    count += 1;
                    body
                }
                _ => return count + 1,
            },
            _ => return count,
        };
    }
}

/// Records the arity of each variable of `let pattern = bound`.
pub(super) fn note_arities(pattern: &Term, bound: &Term, env: &mut Env<Variable>) {
    let bound = match bound.kind() {
        Kind::Fix(fix) => &fix.body,
        _ => bound,
    };
    for (pattern, term) in Term::sides(pattern, bound) {
        if let Some(variable) = pattern.name().and_then(|name| env.get_mut(name)) {
            variable.arity = arity(term);
        }
    }
}
