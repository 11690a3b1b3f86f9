//! Runs the manual's Rust blocks as doctests.

#[doc = include_str!("../../README.md")]
mod readme {}

#[doc = include_str!("../../docs/guide.md")]
mod guide {}

#[doc = include_str!("../../docs/generators.md")]
mod generators {}

#[doc = include_str!("../../docs/bridge.md")]
mod bridge {}

#[doc = include_str!("../../docs/effects.md")]
mod effects {}

#[doc = include_str!("../../docs/search.md")]
mod search {}

#[doc = include_str!("../../docs/replay.md")]
mod replay {}

#[doc = include_str!("../../docs/staging.md")]
mod staging {}
