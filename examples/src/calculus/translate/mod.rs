//! The translations of Honda, Yamamoto and Asai, *A Proof of Reflection for a Typed Language with
//! shift/reset*, and the CPS translation of Suzuki and Kameyama.
//!
//! ```text
//!                 anf                 cps
//! direct style  ──────▶  kernel  ◀──────────▶  CPS
//!               ◀──────               back
//!              a subset
//! ```
//!
//! All three are written in the one syntax. Their terms may have free variables.

mod back;
mod cps;
mod kernel;

use std::collections::{HashMap, HashSet};

use super::error::{Error, Fault, Result};
use super::syntax::{Arm, Kind, Name, Term};
pub use back::{back, back_delimited};
pub use cps::{cps, cps_delimited};
pub use kernel::anf;

/// A supply of variables that a term does not use.
struct Names {
    taken: HashSet<Name>,
    /// The next suffix to try, for each stem.
    suffixes: HashMap<String, usize>,
}

impl Names {
    fn avoiding(term: &Term) -> Self {
        Self {
            taken: term.variables().collect(),
            suffixes: HashMap::new(),
        }
    }

    /// The first of `x`, `y`, `x1`, `y1`, ... that is not taken, for the stems `x` and `y`.
    fn fresh(&mut self, stems: &[&str]) -> Name {
        let next = self.suffixes.entry(stems[0].to_owned()).or_default();
        loop {
            let name = match (stems[*next % stems.len()], *next / stems.len()) {
                (stem, 0) => Name::from(stem),
                // `shift0` and `reset0` are keywords, but no suffix is 0.
                (stem, suffix) => Name::from(&*format!("{stem}{suffix}")),
            };
            *next += 1;
            if self.taken.insert(name.clone()) {
                return name;
            }
        }
    }

    /// [`fresh`](Self::fresh), as a term at the place of `at`.
    fn variable(&mut self, stems: &[&str], at: &Term) -> Term {
        at.with(Kind::Var(self.fresh(stems)))
    }
}

/// `fun parameters -> body`, or with no parameters `body`.
fn fun(parameters: &[Term], body: Term) -> Term {
    parameters.iter().rfold(body, |body, pattern| {
        let pattern = pattern.clone();
        Term::new(
            Kind::Fun(vec![Arm {
                pattern,
                body: body.clone(),
            }]),
            body.span(),
        )
    })
}

/// `function arguments`
fn call(function: &Term, arguments: &[Term]) -> Term {
    let apply = |f, argument: &Term| function.with(Kind::App(f, argument.clone()));
    arguments.iter().fold(function.clone(), apply)
}

/// `let pattern = bound in body`
fn bind(pattern: Term, bound: Term, body: Term) -> Term {
    Term::new(
        Kind::Let(bound.clone(), Arm { pattern, body }),
        bound.span(),
    )
}

fn unsupported(term: &Term, message: &str) -> Error {
    Error::new(Fault::Unsupported, term.span(), message)
}

/// Refuses `term` if it has a form that the translations lack.
fn refuse_foreign(term: &Term) -> Result<()> {
    use Kind::{Effect, For, Try, When, While};
    term.subterms().try_for_each(|term| match term.kind() {
        _ if term.is_staging() => Err(unsupported(&term, "no translation covers staging")),
        kind @ (Effect(..) | Try(..) | When(..) | For(..) | While(..)) => Err(unsupported(
            &term,
            &format!("no translation covers {}", kind.describe()),
        )),
        _ => Ok(()),
    })
}
