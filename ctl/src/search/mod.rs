//! Backtracking search, written as straight-line code.
//!
//! A body [chooses](Search::choose) among options, and [requires](require) things of them.
//! [`solutions`] tries every combination, depth first, and gives the results of those that pass:
//!
//! ```
//! use ctl::search::{require, solutions};
//!
//! let triangles = solutions(|s| {
//!     let a = s.choose(1..20)?;
//!     let b = s.choose(a..20)?;
//!     let c = s.choose(b..20)?;
//!     require(a * a + b * b == c * c)?;
//!     Some((a, b, c))
//! });
//! assert!(triangles.take(3).eq([(3, 4, 5), (5, 12, 13), (6, 8, 10)]));
//! ```
//!
//! To try another option, the search runs the body again, and repeats its earlier choices from a
//! log. So a side effect belongs in [`Search::once`], and a long run of choices in [`Search::fold`]
//! or [`Search::iterate`], which run only one round again.
//! [The manual](crate::manual::search) has more.
//!
//! This is safe code, and switches no stack. It works under `panic = "abort"` too.

#![forbid(unsafe_code)]

mod choice;
mod log;
mod loops;
mod solutions;

pub use choice::{Search, require};
pub use solutions::{Solutions, solutions};
