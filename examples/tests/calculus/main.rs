//! The `calculus` command, and the properties of its systems.

mod agreement;
mod bad_input;
mod classifiers;
mod command;
mod fuzz;
mod interpreter;
mod language;
mod limits;
mod machine;
mod papers;
#[cfg(unix)]
mod prompt;
mod random;
mod reflection;
mod soundness;
mod support;
mod syntax;
mod typing;
mod version_1;
