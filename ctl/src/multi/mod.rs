//! Continuations that resume any number of times, with first-class prompts.
//!
//! ```
//! use ctl::multi::{Prompt, reset, shift0};
//!
//! fn choose(p: Prompt<Vec<(u32, u32)>>, up_to: u32) -> u32 {
//!     shift0(p, move |k| (1..=up_to).flat_map(|n| k.resume(n)).collect())
//! }
//!
//! let sevens = reset(|p| {
//!     let (a, b) = (choose(p, 6), choose(p, 6));
//!     if a < b && a + b == 7 { vec![(a, b)] } else { vec![] }
//! });
//! assert_eq!(sevens, [(1, 6), (2, 5), (3, 4)]);
//! ```
//!
//! The four operators differ in who gets the delimiter:
//!
//! | | the handler runs inside it | the handler runs outside it |
//! | --- | --- | --- |
//! | **`k` puts it back** | [`shift`] | [`shift0`] |
//! | **`k` does not** | [`control`] | [`control0`] |
//!
//! # Replay
//!
//! Copying a Rust stack would duplicate the owners on it. So only the first resume continues the
//! parked stack. Each later one runs the body again from its delimiter, and answers its earlier
//! captures from a log. Every run builds and drops its own values.
//!
//! - A resume costs the work from the delimiter to the capture. Do what is costly before the
//!   `reset`, or in [`once`].
//! - Side effects before the capture happen again, unless they are in [`once`]. A one-shot
//!   [`shift`](crate::shift) or a `yield` to something outside is such an effect.
//! - Resume values are logged, hence `Clone + 'static`.
//!
//! Where one resume is enough, the [crate's root](crate) is faster, and repeats nothing.
//!
//! # Divergence
//!
//! A replay must meet the same captures, in the same order. If it reaches another call site or type
//! than the logged one, or ends early, it panics with a message that names both places. A replay
//! that differs in other ways computes with what it finds. Neither is undefined behaviour.

mod chain;
mod cont;
mod entry;
mod log;
mod misuse;
mod once;
mod operators;
mod prompt;
mod run;
mod shared;

pub use cont::Cont;
pub use once::once;
pub use operators::{abort, control, control0, shift, shift0};
pub use prompt::{Prompt, reset};

/// Returns a logged `value`, and drops the closure that would have made it.
#[inline(always)]
fn instead_of<T, F>(value: T, closure: F) -> T {
    if std::mem::needs_drop::<F>() {
        chain::behind_barrier(|| drop(closure));
    }
    value
}

/// Drops `spent`, and returns `value`. Left to the end of a scope, a destructor that panics would
/// leak the value being returned.
#[inline(always)]
fn after_dropping<T>(value: T, spent: impl Sized) -> T {
    drop(spent);
    value
}
