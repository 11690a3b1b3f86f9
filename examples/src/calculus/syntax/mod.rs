//! The one language that all the systems share: its trees, its parser and its printer.

mod kind;
mod lex;
mod name;
mod operator;
mod order;
mod parse;
mod phrase;
mod print;
mod term;
mod ty;
mod vocabulary;

pub use kind::{Arm, Direction, Kind, Literal};
pub(super) use name::Env;
pub use name::Name;
pub use operator::{Binary, Effect, Unary};
pub use order::Order;
pub(super) use parse::{Program, Variables, is_finished};
pub use parse::{parse, parse_open};
pub(super) use phrase::Builtin;
pub use phrase::{AnswerTypes, Binding, Constructor, Declaration, Phrase};
pub use term::{Part, Term};
pub use ty::{Abbreviation, Head, Type};
pub(super) use vocabulary::Vocabulary;
