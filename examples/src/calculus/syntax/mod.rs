//! The one language that all the systems share: its trees, its parser and its printer.

mod lex;
mod name;
mod operator;
mod parse;
mod print;
mod term;
mod ty;

pub(super) use name::Env;
pub use name::Name;
pub use operator::{Binary, Unary};
pub use parse::parse;
pub use term::{Arm, Kind, Literal, Part, Term};
pub use ty::{Head, Type};

/// What stands before a `;;`: `let name = term`, or a term alone.
#[derive(Clone, Debug, PartialEq)]
pub struct Phrase {
    /// The name that it defines.
    pub name: Option<Name>,
    /// What it computes.
    pub term: Term,
}

impl From<Term> for Phrase {
    fn from(term: Term) -> Self {
        Self { name: None, term }
    }
}
