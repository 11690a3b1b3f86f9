//! Quotes. Their code builds a term as the thesis's combinators do: from the left, and with a new name
//! for each binder. That name lies in the cache, as code, while the binder's scope is built. So a
//! `shift0` in a splice captures half-built code like any other frames.

use super::{Compiler, Position, Variable};
use crate::calculus::error::Result;
use crate::calculus::machine::instruction::Instruction::{Build, Gensym, Lift, Push, Splice};
use crate::calculus::machine::value::Object;
use crate::calculus::syntax::{Env, Kind, Part, Term};

impl Compiler<'_> {
    /// Builds the code of `term`, which stands inside a quote.
    pub(super) fn quote(&mut self, term: &Term, env: &Env<Variable>) -> Result<()> {
        let (outside, parts) = (self.function.cache, term.parts());
        let instruction = match term.kind() {
            Kind::Splice(code) => self.term(code, env, Position::Inner).map(|()| Splice)?,
            Kind::Lift(value) => self.term(value, env, Position::Inner).map(|()| Lift)?,
            Kind::Var(name) => {
                self.variable(name, env, term);
                self.emit(Push, term);
                Build
            }
            _ if parts.is_empty() => self.constant(Object::Code(term.clone()).into()),
            // One set of names serves the functions and the body.
            _ if let Some((pattern, ..)) = term.as_let_rec() => {
                let (env, fix) = (self.generate(pattern, env), &parts[0].body);
                self.push_part(&fix.parts()[0], &env)?;
                self.emit(Build, fix);
                self.emit(Push, fix);
                self.push_part(&parts[1], &env)?;
                self.shrink(outside, term);
                Build
            }
            _ => {
                for part in &parts {
                    let inner = part.pattern.as_ref().map(|it| self.generate(it, env));
                    self.push_part(part, inner.as_ref().unwrap_or(env))?;
                    self.shrink(outside, term);
                }
                Build
            }
        };
        self.emit(instruction, term);
        Ok(())
    }

    /// Makes a new variable for each one that `pattern` binds.
    fn generate(&mut self, pattern: &Term, env: &Env<Variable>) -> Env<Variable> {
        pattern
            .binders()
            .into_iter()
            .fold(env.clone(), |env, name| {
                self.emit(Gensym, &pattern.with(Kind::Var(name.clone())));
                let slot = self.bind(pattern);
                env.insert(name, self.function.local(slot))
            })
    }

    fn push_part(&mut self, Part { pattern, body }: &Part, env: &Env<Variable>) -> Result<()> {
        for term in pattern.iter().chain([body]) {
            ctl::grow(|| self.quote(term, env))?;
            self.emit(Push, term);
        }
        Ok(())
    }
}
