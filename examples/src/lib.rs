//! The papers' programs, their calculi, and programs of practical use.

pub mod calculus;
pub mod cli;
pub mod fusion;
pub mod input;
pub mod json;
pub mod kernel;
#[cfg(doctest)]
mod manual;
pub mod mini;
pub mod papers;
