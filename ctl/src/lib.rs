//! Delimited continuations for stable Rust.

pub mod atm;
mod control;
mod generator;
#[cfg(feature = "macros")]
mod macros;
pub mod multi;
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
