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
//! - In a loop that is written with [`iterate`], a replay runs only one round again.
//!
//! Where one resume is enough, the [crate's root](crate) is faster, and repeats nothing. To try each
//! of some options, [`search`](crate::search) is far faster. [The manual](crate::manual::replay) has
//! more on what runs again, and what it costs.
//!
//! # Divergence
//!
//! A replay must meet the same captures, in the same order. If it reaches another call site or type
//! than the logged one, or ends early, it panics with a message that names both places. A replay
//! that differs in other ways computes with what it finds. Neither is undefined behaviour.

// # Inside
//
// A *run* is the record of a delimiter. It lies in the frame that has started or resumed the body,
// and the body's fiber points to it. Each run has a *log* of all that its body has been told. The
// fibers around the running code form the *chain*.
//
//      the caller's stack        fiber of p's body         fiber of q's body
//     +-------------------+     +-------------------+     +-------------------+
//     | k.resume(4)       |  .--| header            |  .--| header            |
//     |   Run of p  <-----|--'  | q.reset(..)       |  |  | shift0(p, ..)     | <- running
//     |    |              |     |   Run of q  <-----|--'  +-------------------+
//     +----|--------------+     +----|--------------+
//          v                         v
//   (1) <- (4)                      (7)          logs, whose entries point backwards
//    ^
//    '---- k: a Capture, with the body, the log so far, and at first the parked fibers
//
// The `shift0` walks the chain outwards. If p's run is replaying, its log has the result, and q's log
// gets a copy. Otherwise both fibers are parked in a new capture, with p's log. A resume adds its
// value to that log, and makes a new run: for the parked fibers, or else for a new one that replays.
//
// # Invariants
//
// 1. A fiber's mark is null, or points to a run in the frame that is resuming the fiber. A capture
//    clears it, and an abort ends the fiber before that frame does.
// 2. A run with the label of a `Prompt<'env, R>` starts a `Typed` of those types, and its fiber
//    answers `R`. No two prompts have one label, and a prompt is invariant.
// 3. A fiber borrows its body. The frame that resumes the fiber holds the body too, and so does the
//    capture in which it is parked.
// 4. A reference to a run, or to a fiber other than the caller's own, is good only until the next
//    switch, and any code of the user's may switch, even `clone` and `drop`. The run of the caller's
//    own fiber also lasts while a barrier stands there, since only a capture could end it.
//
// # Files
//
// Each uses only those above it.
//
//   shared     an `Rc` whose blocks are recycled                     unsafe
//   entry      one result, of any type
//   log        a persistent list of entries, and a reader of one     unsafe
//   misuse     what the panics say
//   prompt     the names of delimiters
//   run        a delimiter's record
//   chain      the fibers around the caller                          unsafe
//   route      an operation's way along them                         unsafe, to walk the chain
//   capture    start, capture, resume and discard                    unsafe, to switch
//   cont, reset, operators, once, iterate      the API

mod capture;
mod chain;
mod cont;
mod entry;
mod iterate;
mod log;
mod misuse;
mod once;
mod operators;
mod prompt;
mod reset;
mod route;
mod run;
mod shared;

pub use cont::Cont;
pub use iterate::iterate;
pub use once::once;
pub use operators::{abort, control, control0, shift, shift0};
pub use prompt::Prompt;
pub use reset::reset;
