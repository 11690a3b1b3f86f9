//! The `calculus` command, and the properties of its systems.

mod agreement;
mod bad_input;
mod classifiers;
mod command;
mod fuzz;
mod random;
mod reflection;
mod soundness;
mod support;
mod syntax;
mod typing;
