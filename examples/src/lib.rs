//! The papers' programs, their calculi, and programs of practical use.

pub mod calculus;
pub mod kernel;
#[cfg(doctest)]
mod manual;
pub mod papers;
