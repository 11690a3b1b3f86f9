//! What the prompt remembers, and how it answers a phrase.

use super::printer::{Printer, Stop, label};
use crate::calculus::machine::Machine;
use crate::calculus::scope::Scope;
use crate::calculus::source::Source;
use crate::calculus::syntax::{AnswerTypes, Binding, Order, Phrase, Program, Vocabulary};
use crate::calculus::types::Incremental;

pub(super) struct Session {
    /// All that has been typed, since an error may lie in a function of an earlier phrase.
    pub source: Source,
    vocabulary: Vocabulary,
    scope: Scope,
    checker: Incremental,
    machine: Machine,
    shown: AnswerTypes,
}

impl Session {
    pub fn new(order: Order) -> Self {
        Self {
            source: Source::empty("<prompt>"),
            vocabulary: Vocabulary::default(),
            scope: Scope::default(),
            checker: Incremental::new(order),
            machine: Machine::new(order),
            shown: AnswerTypes::None,
        }
    }

    /// Answers the phrases of `text` up to the first that fails, which defines nothing.
    pub fn answer(&mut self, text: &str, printer: &mut Printer<'_>) -> Result<(), Stop> {
        let Program { phrases, error } = self.source.extend(text, self.vocabulary.clone());
        for phrase in &phrases {
            match phrase {
                Phrase::Directive(setting) => self.shown = *setting,
                Phrase::Binding(binding) => self.compute(binding, printer)?,
                _ => {
                    self.checker.clone().declare(phrase)?;
                    printer.declared(phrase)?;
                }
            }
            self.vocabulary.learn(phrase);
        }
        error.map_or(Ok(()), |error| Err(error.into()))
    }

    /// Types a phrase, and then runs it.
    fn compute(&mut self, binding: &Binding, printer: &mut Printer<'_>) -> Result<(), Stop> {
        let (mut scope, mut checker) = (self.scope.clone(), self.checker.clone());
        let binding = scope.resolve(binding)?;
        let typings = checker.infer(&binding)?;
        let values = match self.machine.run(&binding, |text| printer.print(text)) {
            Ok(values) => values,
            Err(stop) => {
                self.checker.keep_weak_variables(checker);
                return Err(stop);
            }
        };
        (self.scope, self.checker) = (scope, checker);
        for ((subject, typing), value) in binding.subjects().iter().zip(typings).zip(values) {
            // As in OchaCaml, the answer follows on the line that the program has left open.
            let (label, ty) = (label(subject.as_ref()), typing.show(self.shown));
            printer.print(&format!("{label} : {ty} = {value}\n"))?;
        }
        Ok(())
    }
}
