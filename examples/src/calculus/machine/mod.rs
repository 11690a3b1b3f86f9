//! The machine of Masuko and Asai, *Towards an Extension of Caml Light with shift/reset*, 3 and 4:
//! Leroy's ZINC, with `shift` and `reset` as instructions.
//!
//! `compile` turns a phrase into `instruction`s, and `run` carries them out on an accumulator,
//! an environment and two `stacks`. A continuation is a piece of those stacks that has moved to the
//! heap, so resuming one repeats no effect, and a reference is shared between its resumes.

mod compile;
mod instruction;
mod operations;
mod run;
mod shortcuts;
mod show;
mod stacks;
mod trace;
mod value;

use std::fmt::{self, Debug};

use super::error::{Error, Result};
use super::primitives;
use super::syntax::{Binding, Env, Order, Term};
use compile::{Compiled, Variable};
use instruction::Code;
use run::Run;
use value::Value;

/// Runs the phrases of a program in turn.
pub struct Machine {
    order: Order,
    /// The code of every phrase so far, since a value may hold a function of any of them.
    code: Code,
    definitions: Env<Variable>,
    globals: Vec<Value>,
    /// The variables of generated code that have been made so far.
    stamps: usize,
}

impl Machine {
    /// A machine that has seen no definitions.
    pub fn new(order: Order) -> Self {
        Self {
            order,
            code: Code::default(),
            definitions: Env::default(),
            globals: Vec::new(),
            stamps: 0,
        }
    }

    /// Runs the next resolved phrase, and hands `print` what it prints.
    ///
    /// The results are those of its [subjects](Binding::subjects), as terms to show. A function in
    /// them is the variable `<fun>`. After an error, the phrase has defined nothing.
    pub fn run<E: From<Error>>(
        &mut self,
        binding: &Binding,
        print: impl FnMut(&str) -> std::result::Result<(), E>,
    ) -> std::result::Result<Vec<Term>, E> {
        self.carry_out(binding, |run, _| run.finish(print))
    }

    /// [`run`](Self::run), but `line` is given each instruction of the phrase, and then the state
    /// of the machine after each step.
    pub fn trace<E: From<Error>>(
        &mut self,
        binding: &Binding,
        line: impl FnMut(&str) -> std::result::Result<(), E>,
    ) -> std::result::Result<Vec<Term>, E> {
        self.carry_out(binding, |run, first| run.trace(first, line))
    }

    /// Compiles a phrase, has `drive` take it to its end, and defines its variables. `drive` is told
    /// where the new code starts.
    fn carry_out<E: From<Error>>(
        &mut self,
        binding: &Binding,
        drive: impl FnOnce(&mut Run<'_>, usize) -> std::result::Result<(), E>,
    ) -> std::result::Result<Vec<Term>, E> {
        let first = self.code.instructions.len();
        let Compiled { entry, results } =
            compile::phrase(binding, &self.definitions, self.order, &mut self.code)?;
        let mut run = Run::new(&self.code, &self.globals, &mut self.stamps, entry);
        drive(&mut run, first)?;

        let value = |result: &compile::Subject| run.stacks.cached(result.distance).clone();
        let values: Vec<Value> = results.iter().map(value).collect();
        let show = |value: &Value| primitives::closed(run.show(value, binding.term.span())?);
        let shown = values.iter().map(show).collect::<Result<_>>()?;
        for (result, value) in results.into_iter().zip(values) {
            if let Some(name) = result.name {
                let variable = Variable::global(self.globals.len(), result.arity);
                self.definitions.insert_mut(name, variable);
                self.globals.push(value);
            }
        }
        Ok(shown)
    }
}

impl Debug for Machine {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Machine").finish_non_exhaustive()
    }
}
