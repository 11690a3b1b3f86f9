//! Type inference: three systems over one unifier.

mod answers;
mod atm;
mod classifiers;
mod common;
mod hierarchy;
mod tidy;
mod unify;

use std::fmt::{self, Display};

use super::error::Result;
use super::syntax::{Head, Phrase, Term, Type};

/// A type system.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum System {
    /// Answer-type modification with let-polymorphism.
    Atm,
    /// The hierarchy of control operators, with this many levels.
    Hierarchy(u32),
    /// Environment classifiers, for code generation.
    Classifiers,
}

impl System {
    /// The system that the operators of `program` call for.
    pub fn of(program: &[Phrase]) -> Self {
        let mut terms = program.iter().flat_map(|phrase| phrase.term.subterms());
        match Self::levels(program) {
            _ if terms.any(|term| term.is_staging()) => Self::Classifiers,
            1 => Self::Atm,
            levels => Self::Hierarchy(levels),
        }
    }

    /// The highest level in `program`, or 1.
    pub fn levels(program: &[Phrase]) -> u32 {
        let terms = program.iter().flat_map(|phrase| phrase.term.subterms());
        terms.filter_map(|term| term.level()).fold(1, u32::max)
    }
}

/// The principal typing of a phrase. It prints as the papers print it.
#[derive(Clone, Debug)]
pub struct Typing {
    /// The typing with nothing left out: a [`Head::Judgement`], or in the system of classifiers
    /// a type.
    pub full: Type,
    /// Whether the phrase has a `shift` outside every function and every `reset` of its level.
    shifts: bool,
}

impl Display for Typing {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let tidy = tidy::tidy(&self.full);
        match (tidy.head(), tidy.arguments()) {
            (Some(Head::Judgement), [ty, alpha, beta])
                if !self.shifts && tidy::same(alpha, beta) =>
            {
                write!(f, "{ty}")
            }
            _ => write!(f, "{tidy}"),
        }
    }
}

/// Types the phrases of a program in turn.
pub struct Checker(Box<dyn Infer>);

trait Infer {
    fn phrase(&mut self, phrase: &Phrase) -> Result<Typing>;

    fn constraints(&self, _: &Term) -> Result<Vec<String>> {
        Ok(Vec::new())
    }
}

impl Checker {
    /// A checker that has seen no definitions.
    pub fn new(system: System) -> Self {
        Self(match system {
            System::Atm => Box::new(answers::Inference::new(atm::Atm)),
            System::Hierarchy(m) => Box::new(answers::Inference::new(hierarchy::Hierarchy(m))),
            System::Classifiers => Box::new(classifiers::Classifiers::default()),
        })
    }

    /// Types the next phrase of a resolved program.
    pub fn infer(&mut self, phrase: &Phrase) -> Result<Typing> {
        self.0.phrase(phrase)
    }

    /// The constraints that the next phrase generates. Only the system of classifiers has any.
    pub fn constraints(&self, phrase: &Phrase) -> Result<Vec<String>> {
        self.0.constraints(&phrase.term)
    }
}

impl fmt::Debug for Checker {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Checker").finish_non_exhaustive()
    }
}
