//! The papers' calculi: one language, a machine, three type systems and the translations.
//!
//! `cargo run --release --bin calculus` is their command. A program goes through
//! [`syntax::parse`], and then either to [`translate`], or through a [`scope::Scope`] to the
//! [`machine`], [`steps`] or [`types`].

#![forbid(unsafe_code)]

pub mod command;
mod error;
mod library;
pub mod limits;
pub mod machine;
mod primitives;
pub mod scope;
pub mod source;
pub mod steps;
pub mod syntax;
pub mod translate;
pub mod types;

pub use error::{Error, Fault, Result, Span};
