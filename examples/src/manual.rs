//! Runs the manual's Rust blocks as doctests.

#[doc = include_str!("../../docs/staging.md")]
mod staging {}
