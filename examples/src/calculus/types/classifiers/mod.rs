//! The system of Oishi, *Design and Implementation of a Type System for a Code Generation Language
//! with Safe Code Motion*, chapters 5 and 6.
//!
//! A classifier γ stands for a set of variables of generated code, and `<t>^γ` is code whose free
//! variables are in that set. The σ of a judgement lists the answer types of the `reset0`s around
//! it. [`generate`] turns a term into constraints, [`shapes`] solves those between types, and
//! [`scopes`] those between classifiers.
//!
//! The thesis's rules are unsound in three ways, and the manual has a program for each. So here σ
//! has no subsumption, `throw` keeps the answer types of σ, and a `reset0` is a binder: its
//! *insertion point* stands for whatever a handler will bind there, and must stay inside like any
//! other variable.

mod generate;
mod scopes;
mod shapes;

use super::Typing;
use super::common::foreign;
use super::unify::{Store, Ty};
use crate::calculus::error::{Error, Result, Span};
use crate::calculus::syntax::{self, Constructor, Env, Kind, Name, Term};
use generate::{Binding, Generator};

/// A variable of generated code, or an insertion point: the thesis's eigenvariable.
struct Eigen {
    /// `None` for an insertion point.
    name: Option<Name>,
    /// Only a classifier of this depth or more is inside its scope.
    depth: usize,
    /// The classifiers that must hold it, and why.
    uses: Vec<(Ty, Span)>,
}

/// `uppers[0] ∪ uppers[1] ∪ ... ∪ {binds} ≥ lower`
struct Inclusion {
    uppers: Vec<Ty>,
    binds: Option<usize>,
    lower: Ty,
}

/// What a `throw` adds to the scope of its continuation. It may add variables only by way of the
/// insertion point of the `reset0` whose answer has the classifier `answer`.
struct Widening {
    added: Ty,
    answer: Ty,
}

/// A constraint between types.
#[derive(Clone, Copy)]
enum Constraint {
    /// `found = expected`
    Equal(Ty, Ty),
    /// `found ≤ expected`: equal, but that code may be used in a wider scope.
    Fits(Ty, Ty),
    /// What needs the first σ can run under the second: the first is empty, or they are equal.
    Within(Ty, Ty),
    /// A `shift0` under the first σ needs the second.
    Captures(Ty, Ty),
    /// A continuation that was captured under the first σ is thrown to under the second, with a
    /// result of this classifier.
    Resumes(Ty, Ty, Ty),
    /// A value of this type can be put in code.
    Liftable(Ty),
}

/// The constraints of one phrase.
#[derive(Default)]
struct Problem {
    store: Store,
    constraints: Vec<(Constraint, Span)>,
    inclusions: Vec<Inclusion>,
    eigens: Vec<Eigen>,
    widenings: Vec<Widening>,
}

impl Problem {
    fn classifier(&mut self) -> Ty {
        self.store.var_at(self.store.depth, "g")
    }

    fn include(&mut self, uppers: &[Ty], lower: Ty) {
        self.inclusions.push(Inclusion {
            uppers: uppers.to_vec(),
            binds: None,
            lower,
        });
    }

    /// The constraints, one to a line.
    fn describe(&mut self, span: Span) -> Result<Vec<String>> {
        let mut show = |ty: Ty| self.store.export(ty, span).map(|ty| ty.to_string());
        let mut lines = Vec::new();
        for (constraint, _) in &self.constraints {
            lines.push(match *constraint {
                Constraint::Equal(a, b) | Constraint::Captures(b, a) => {
                    format!("{} = {}", show(b)?, show(a)?)
                }
                Constraint::Fits(a, b) | Constraint::Within(a, b) => {
                    format!("{} >= {}", show(b)?, show(a)?)
                }
                Constraint::Resumes(a, b, by) => {
                    format!("{} >= {} widened within {}", show(b)?, show(a)?, show(by)?)
                }
                Constraint::Liftable(ty) => format!("{} is liftable", show(ty)?),
            });
        }
        let eigen = |index: usize| {
            let name = self.eigens[index].name.as_ref();
            format!("{{{}#{index}}}", name.map_or("reset0", Name::text))
        };
        for (index, Eigen { uses, .. }) in self.eigens.iter().enumerate() {
            for (classifier, _) in uses {
                lines.push(format!("{} >= {}", show(*classifier)?, eigen(index)));
            }
        }
        for Inclusion {
            uppers,
            binds,
            lower,
        } in &self.inclusions
        {
            let mut uppers = uppers
                .iter()
                .map(|upper| show(*upper))
                .collect::<Result<Vec<_>>>()?;
            uppers.extend(binds.map(eigen));
            lines.push(format!("{} >= {}", uppers.join(" U "), show(*lower)?));
        }
        Ok(lines)
    }
}

/// Types each phrase by itself: a definition is typed again wherever it is used.
#[derive(Clone, Default)]
pub(super) struct Classifiers {
    definitions: Env<Binding>,
    /// An empty store, with the program's budget.
    blank: Store,
}

const NAME: &str = "classifiers";

/// The error for the declaration of `constructor`.
pub(super) fn undeclarable(constructor: &Constructor) -> Error {
    let form = format!(
        "declarations of types or exceptions (`{}`)",
        constructor.name
    );
    foreign(&form, NAME, constructor.span)
}

impl Classifiers {
    pub fn phrase(
        &mut self,
        syntax::Binding { pattern, term }: &syntax::Binding,
    ) -> Result<Typing> {
        if !matches!(pattern.kind(), Kind::Var(_) | Kind::Wildcard) {
            return Err(foreign(
                "definitions with a pattern or with `and`",
                NAME,
                pattern.span(),
            ));
        }
        let (mut problem, ty) = Generator::run(term, &self.definitions, self.blank.clone())?;
        let unknowns = problem.solve_shapes()?;
        problem.solve_scopes()?;
        // What is left relates variables that nothing has made code, and so are best shown as one.
        for (found, expected) in unknowns {
            problem.store.unify(found, expected, term.span())?;
        }
        if let Some(name) = pattern.name() {
            let definition = Binding::definition(term, &self.definitions);
            self.definitions.insert_mut(name.clone(), definition);
        }
        let full = problem.store.export(ty, term.span())?;
        Ok(Typing {
            full,
            shifts: false,
        })
    }

    pub fn constraints(&self, term: &Term) -> Result<Vec<String>> {
        let (mut problem, _) = Generator::run(term, &self.definitions, self.blank.clone())?;
        problem.describe(term.span())
    }
}
