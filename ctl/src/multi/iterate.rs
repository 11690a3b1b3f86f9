//! Loops that a replay does not run from their start.

#![forbid(unsafe_code)]

use std::ops::ControlFlow::{self, Break, Continue};
use std::panic::Location;

use super::capture::instead_of;
use super::log::Position;
use super::route;

/// Runs `round` on `start`, and on each state that it continues with, until it breaks.
///
/// Each round is a checkpoint. A replay goes straight to the round in which its continuation was
/// captured, with a clone of that round's state. After the loop, it takes the result from the log.
/// So a loop of captures takes neither longer and longer to replay, nor more and more memory.
///
/// ```
/// use ctl::multi::{iterate, reset, shift0};
/// use std::cell::Cell;
/// use std::ops::ControlFlow::{Break, Continue};
///
/// let rounds = Cell::new(0);
/// let sum: u32 = reset(|p| iterate(100, |n| {
///     rounds.set(rounds.get() + 1);
///     let stops = n == 0 || shift0(p, |k| k.resume(true) + k.resume(false));
///     if stops { Break(n) } else { Continue(n - 1) }
/// }));
/// // In a plain loop, the replays would run 5,151 rounds.
/// assert_eq!((sum, rounds.get()), (5050, 201));
/// ```
///
/// All that a round changes must travel in its state. The compiler rejects a round that assigns to a
/// local. A captured `Cell` gets past that, and then misses the rounds that a replay skips, as above.
///
/// Only the nearest delimiter keeps checkpoints, since one further out must replay the handlers that
/// ran meanwhile. It is a plain loop if there is none, or if a [`once`](super::once()), a generator,
/// a one-shot `reset` or an `on_stack` lies in between.
///
/// # Panics
///
/// If a replay [diverges](super#divergence) here.
#[doc(alias = "checkpoint")]
#[inline]
#[track_caller]
pub fn iterate<S: Clone + 'static, T: Clone + 'static>(
    start: S,
    round: impl Fn(S) -> ControlFlow<T, S>,
) -> T {
    // While a round runs, this frame owns nothing of ours, so an `abort` need not unwind it.
    let (position, logged) = route::begin_loop(Location::caller()).unzip();
    let mut step = match logged.flatten() {
        Some(logged) => instead_of(logged, start),
        None => saved(position, Continue(start)),
    };
    loop {
        match step {
            Continue(state) => step = saved(position, round(state)),
            Break(result) => return result,
        }
    }
}

#[inline]
#[track_caller]
fn saved<T: Clone + 'static>(position: Option<Position>, step: T) -> T {
    if let Some(position) = position {
        route::checkpoint(position, Location::caller(), &step);
    }
    step
}
