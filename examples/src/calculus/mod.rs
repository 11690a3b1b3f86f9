//! The papers' calculi: one language, three type systems and the translations.
//!
//! `cargo run --release --bin calculus` is their command. A program goes through
//! [`syntax::parse`], and then either to [`translate`], or through [`scope::resolve`] to [`eval`],
//! [`steps`] or [`types`].

pub mod command;
mod error;
pub mod eval;
pub mod limits;
mod primitives;
pub mod scope;
pub mod source;
pub mod steps;
pub mod syntax;
pub mod translate;
pub mod types;

pub use error::{Error, Fault, Result, Span};
