//! Delimited continuations for stable Rust.

mod control;
mod generator;
#[cfg(feature = "macros")]
mod macros;
mod raw;
mod scope;
#[cfg(feature = "stage")]
pub mod stage;

pub use control::{Cont, Detached, Prompt, abort, reset, shift};
#[cfg(feature = "macros")]
#[doc(hidden)]
pub use ctl_macros::generator as __generator;
pub use generator::{Generator, Yielder};
pub use raw::{Discarded, grow, on_stack};
pub use scope::{Scope, scope};
