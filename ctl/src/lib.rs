//! Delimited continuations for stable Rust.

#[cfg(feature = "macros")]
mod macros;
#[cfg(feature = "stage")]
pub mod stage;
