//! Delimited continuations for stable Rust: pause a function in mid-call, and later resume it, drop
//! it, or run its rest again.
//!
//! A [`Generator`] makes an iterator from code that calls back:
//!
//! ```
//! fn each_word(text: &str, visit: impl FnMut(&str)) {
//!     text.split(' ').for_each(visit);
//! }
//!
//! let lengths = ctl::Generator::new(|out| each_word("to be or not", |word| out.yield_(word.len())));
//! assert!(lengths.eq([2, 2, 2, 3]));
//! ```
//!
//! Under it lie two operators. [`reset`] runs a closure, called the *body*. [`shift`] pauses the
//! body, and hands over whatever it has left to do, which is called its *continuation*:
//!
//! ```
//! use ctl::{reset, shift};
//!
//! // `k` is "multiply by 2".
//! assert_eq!(reset(|p| 2 * shift(p, |k| 3 + k.resume(4))), 11);
//! ```
//!
//! **Start with [the guide](manual::guide).** It is the first page of [the manual](manual).
//!
//! | To | use |
//! | --- | --- |
//! | leave a closure or a recursion early | [`abort`] |
//! | write an iterator as a loop | [`Generator`], or [one of two macros](manual::generators) |
//! | send values into paused code, or schedule tasks | [`Coroutine`] |
//! | let any of those borrow | [`scope()`] |
//! | let synchronous code wait for a future | [`Bridge`], or [`AsyncGenerator`] to yield too |
//! | try every combination of some choices | [`search`] |
//! | resume one continuation several times | [`multi`] |
//! | let each `shift` change the type of the result | [`atm`] |
//! | generate Rust code | [`stage`](manual::staging) |
//! | recurse deeply | [`grow`] |
//!
//! There is one rule that the compiler cannot check: do not pause
//! [inside a call that lends through a thread-local](manual::safety#thread-locals).
//!
//! # Features
//!
//! The defaults are `macros`, `stage`, `compile`, `fast-discard` and `overflow-message`. The other
//! is `stream`. [The guide](manual::guide#features) says what each gives.

#![cfg_attr(docsrs, feature(doc_cfg))]

/// What docs.rs draws by itself on an item that needs a feature, for a stable `cargo doc`.
#[allow(unused_macros, reason = "every feature may be off")]
macro_rules! badge {
    ($feature:literal) => {
        concat!(
            "<span class='stab portability'>feature <code>",
            $feature,
            "</code></span>"
        )
    };
}

// The build script decides. Everything else is then left out, so that this is the only error.
#[cfg(not(supported))]
compile_error!(
    "ctl cannot switch stacks on this target. It supports Windows on x86 and x86-64, Apple's systems \
     on x86-64 and AArch64, and other Unix systems on x86, x86-64, Arm, AArch64, RISC-V, LoongArch64 \
     and PowerPC64 (ELFv2)"
);

#[cfg(supported)]
mod async_generator;
#[cfg(supported)]
pub mod atm;
#[cfg(supported)]
mod bridge;
#[cfg(supported)]
mod control;
#[cfg(supported)]
mod coroutine;
#[cfg(supported)]
mod generator;
#[cfg(all(supported, feature = "macros"))]
mod macros;
/// The manual. Start with [the guide](manual::guide).
#[cfg(all(supported, doc, not(doctest)))]
#[allow(rustdoc::redundant_explicit_links, reason = "the pages name files")]
pub mod manual {
    include!(concat!(env!("OUT_DIR"), "/manual.rs"));
}
#[cfg(supported)]
pub mod multi;
#[cfg(supported)]
mod raw;
#[cfg(supported)]
mod scope;
#[cfg(supported)]
pub mod search;
#[cfg(all(supported, feature = "stage"))]
pub mod stage;
#[cfg(supported)]
mod yielder;

#[cfg(supported)]
pub use async_generator::AsyncGenerator;
#[cfg(supported)]
pub use bridge::{Awaiter, Bridge};
#[cfg(supported)]
pub use control::{Cont, Detached, Prompt, abort, reset, shift};
#[cfg(supported)]
pub use coroutine::{Coroutine, CoroutineState};
#[cfg(supported)]
pub use generator::Generator;
#[cfg(all(supported, feature = "macros"))]
#[doc(hidden)]
pub use macros::private as __macros;
#[cfg(supported)]
pub use raw::{Cancelled, Discarded, grow, on_stack};
#[cfg(supported)]
pub use scope::{Scope, scope};
#[cfg(supported)]
pub use yielder::Yielder;
