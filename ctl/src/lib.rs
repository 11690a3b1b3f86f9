//! Delimited continuations for stable Rust.
//!
//! [`reset`] runs a *body* under a *delimiter*. [`shift`] stops the body, and calls a *handler* with
//! the *continuation*: whatever the body had left to do. The handler's result is the `reset`'s.
//!
//! ```
//! use ctl::{reset, shift};
//!
//! // `k` is "multiply by 2".
//! assert_eq!(1 + reset(|p| 2 * shift(p, |k| 3 + k.resume(4))), 12);
//! ```
//!
//! A body has a stack of its own, so it can shift from any depth of ordinary calls, and may borrow.
//!
//! | To | use |
//! | --- | --- |
//! | leave early | [`abort`] |
//! | write an iterator as a loop | [`Generator`], or the `generator!` macro |
//! | resume later, as a scheduler does | [`Cont::detach`], or [`scope()`] for a body that borrows |
//! | resume more than once, as a search does | [`multi`] |
//! | change the answer type | [`atm`] |
//! | generate code | `stage` |
//! | recurse deeply | [`grow`] |
//!
//! Continuations stay on their thread, and dropping one unwinds it with [`Discarded`]. There is one
//! rule that the compiler cannot check: do not suspend inside a thread-local's `with`, for the
//! reason given at [`Generator::new`].
//!
//! The manual is in the repository's `docs` folder.

mod async_generator;
pub mod atm;
mod bridge;
mod control;
mod coroutine;
mod generator;
#[cfg(feature = "macros")]
mod macros;
/// The manual. Start with [the guide](manual::guide).
#[cfg(all(doc, not(doctest)))]
pub mod manual {
    include!(concat!(env!("OUT_DIR"), "/manual.rs"));
}
pub mod multi;
mod raw;
mod scope;
pub mod search;
#[cfg(feature = "stage")]
pub mod stage;
mod yielder;

pub use async_generator::AsyncGenerator;
pub use bridge::{Awaiter, Bridge};
pub use control::{Cont, Detached, Prompt, abort, reset, shift};
pub use coroutine::{Coroutine, CoroutineState};
pub use generator::Generator;
#[cfg(feature = "macros")]
#[doc(hidden)]
pub use macros::private as __macros;
pub use raw::{Cancelled, Discarded, grow, on_stack};
pub use scope::{Scope, scope};
pub use yielder::Yielder;
