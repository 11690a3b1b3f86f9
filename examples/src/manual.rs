//! Runs the manual's Rust blocks as doctests.

#[doc = include_str!("../../README.md")]
mod readme {}

#[doc = include_str!("../../docs/guide.md")]
mod guide {}

#[doc = include_str!("../../docs/replay.md")]
mod replay {}

#[doc = include_str!("../../docs/staging.md")]
mod staging {}
