//! Type inference: three systems over one unifier.

mod answers;
mod atm;
mod classifiers;
mod common;
mod hierarchy;
mod incremental;
mod tidy;
mod unify;

use std::fmt::{self, Display};

use super::error::{Error, Fault, Result};
use super::syntax::{AnswerTypes, Binding, Head, Order, Phrase, Term, Type};
use answers::Inference;
pub(super) use incremental::Incremental;

/// The highest level that can be typed: a judgement at level m has 2^(m+1) - 1 types.
const TYPED_LEVELS: u32 = 8;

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
        match Self::levels(program) {
            _ if terms(program).any(|term| term.is_staging()) => Self::Classifiers,
            1 => Self::Atm,
            levels => Self::Hierarchy(levels),
        }
    }

    /// The highest level in `program`, or 1.
    pub fn levels(program: &[Phrase]) -> u32 {
        terms(program)
            .filter_map(|term| term.level())
            .fold(1, u32::max)
    }
}

fn terms(program: &[Phrase]) -> impl Iterator<Item = Term> {
    let bindings = program.iter().filter_map(Phrase::binding);
    bindings.flat_map(|binding| binding.term.subterms())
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

impl Typing {
    /// The typing as it is printed, with or without the answer types of functions that shift.
    pub fn show(&self, shown: AnswerTypes) -> Type {
        let tidy = tidy::tidy(&self.full, shown);
        match (tidy.head(), tidy.arguments()) {
            (Some(Head::Judgement), [ty, alpha, beta])
                if !self.shifts && tidy::same(alpha, beta) =>
            {
                ty.clone()
            }
            _ => tidy,
        }
    }
}

impl Display for Typing {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.show(AnswerTypes::All).fmt(f)
    }
}

/// Types the phrases of a program in turn.
#[derive(Clone)]
pub struct Checker(Solver);

#[derive(Clone)]
enum Solver {
    Atm(Inference<atm::Atm>),
    Hierarchy(Inference<hierarchy::Hierarchy>, u32),
    Classifiers(classifiers::Classifiers),
}

impl Checker {
    /// A checker that has seen no definitions, for a program that is to run in this `order`.
    pub fn new(system: System, order: Order) -> Self {
        Self(match system {
            System::Atm => Solver::Atm(Inference::new(atm::Atm, order)),
            System::Hierarchy(m) => {
                Solver::Hierarchy(Inference::new(hierarchy::Hierarchy(m), order), m)
            }
            System::Classifiers => Solver::Classifiers(classifiers::Classifiers::default()),
        })
    }

    /// The typing of each [subject](Binding::subjects) of the next resolved phrase.
    pub fn infer(&mut self, binding: &Binding) -> Result<Vec<Typing>> {
        match &mut self.0 {
            Solver::Atm(inference) => inference.phrase(binding),
            Solver::Hierarchy(inference, ..=TYPED_LEVELS) => inference.phrase(binding),
            Solver::Hierarchy(..) => {
                let highest = binding.term.subterms().max_by_key(Term::level);
                let span = highest.map_or(binding.term.span(), |term| term.span());
                let message = format!("typing this program needs more than {TYPED_LEVELS} levels");
                Err(Error::new(Fault::Limit, span, message))
            }
            Solver::Classifiers(classifiers) => Ok(vec![classifiers.phrase(binding)?]),
        }
    }

    /// Checks the types in the constructors that `phrase` declares.
    pub fn declare(&mut self, phrase: &Phrase) -> Result<()> {
        phrase.constructors().try_for_each(|it| match &mut self.0 {
            Solver::Atm(inference) => inference.instance(it, it.span).map(drop),
            Solver::Hierarchy(inference, ..=TYPED_LEVELS) => {
                inference.instance(it, it.span).map(drop)
            }
            Solver::Hierarchy(..) => Ok(()),
            Solver::Classifiers(_) => Err(classifiers::undeclarable(it)),
        })
    }

    /// The constraints that the next phrase generates. Only the system of classifiers has any.
    pub fn constraints(&self, binding: &Binding) -> Result<Vec<String>> {
        match &self.0 {
            Solver::Classifiers(classifiers) => classifiers.constraints(&binding.term),
            _ => Ok(Vec::new()),
        }
    }
}

impl fmt::Debug for Checker {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Checker").finish_non_exhaustive()
    }
}
