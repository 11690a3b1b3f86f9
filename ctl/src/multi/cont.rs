//! The user's handle to a capture.

#![forbid(unsafe_code)]

use std::fmt;
use std::marker::PhantomData;

use super::capture::Capture;
use super::shared::Shared;
use crate::raw::Invariant;

/// A continuation that awaits an `A` and then answers `R`, any number of times.
///
/// The first resume continues the parked stack, and each later one [replays](super#replay). Clones
/// share that stack. A continuation may outlive its handler:
///
/// ```
/// use ctl::multi::{Cont, reset, shift};
/// use std::cell::OnceCell;
/// use std::rc::Rc;
///
/// let saved: Rc<OnceCell<Cont<i32, i32>>> = Rc::default();
/// let slot = saved.clone();
/// reset(move |p| {
///     let slot = slot.clone();
///     2 * shift(p, move |k| { slot.get_or_init(|| k); 0 })
/// });
/// let double = saved.get().unwrap();
/// assert_eq!(double.resume(double.resume(5)), 20);
/// ```
///
/// A stack that is still parked is discarded when the last clone is dropped, or when the handler
/// ends, unless [`detach`](Self::detach) has kept it. Its frames unwind, and run their destructors.
#[must_use = "dropping a continuation discards the rest of its `reset`"]
pub struct Cont<'env, A, R: 'env> {
    capture: Shared<Capture<'env, A, R>>,
    types: Invariant<(&'env (), A, R)>,
}

impl<'env, A, R> Cont<'env, A, R> {
    #[inline]
    pub(super) fn new(capture: &Shared<Capture<'env, A, R>>) -> Self {
        let capture = capture.clone();
        capture.handles.set(capture.handles.get() + 1);
        Self {
            capture,
            types: PhantomData,
        }
    }
}

impl<A: Clone + 'static, R> Cont<'_, A, R> {
    /// Continues the body with `value`, and returns its answer, or that of its next handler.
    ///
    /// ```
    /// use ctl::multi::{reset, shift};
    ///
    /// assert_eq!(reset(|p| 3 * shift(p, |k| k.resume(k.resume(2)))), 18);
    /// ```
    ///
    /// A replay costs the work from the delimiter to the capture, and repeats its side effects.
    ///
    /// # Panics
    ///
    /// A panic in the body or in a later handler passes through, with its payload. It also panics
    /// if the replay [diverges](super#divergence).
    #[inline]
    #[track_caller]
    pub fn resume(&self, value: A) -> R {
        self.capture.resume(value)
    }
}

impl<A, R> Cont<'static, A, R> {
    /// Keeps the parked stack beyond the handler's end, so that the first resume need not replay.
    ///
    /// It holds for every clone, and only a body that borrows nothing allows it.
    ///
    /// ```
    /// use ctl::multi::{Cont, reset, shift};
    /// use std::sync::atomic::{AtomicU32, Ordering::Relaxed};
    ///
    /// static STARTS: AtomicU32 = AtomicU32::new(0);
    /// struct Paused(Option<Cont<'static, (), Paused>>);
    ///
    /// let paused = reset(|p| {
    ///     STARTS.fetch_add(1, Relaxed);
    ///     shift(p, |k| Paused(Some(k.detach())));
    ///     Paused(None)
    /// });
    /// paused.0.unwrap().resume(());
    /// assert_eq!(STARTS.load(Relaxed), 1);
    /// ```
    ///
    /// Under `panic = "abort"`, dropping the last clone leaks the stack and runs no destructors.
    ///
    /// The body must keep [the rule on thread-locals](crate::manual::safety#thread-locals).
    #[inline]
    pub fn detach(self) -> Self {
        self.capture.detach();
        self
    }
}

impl<A, R> Clone for Cont<'_, A, R> {
    #[inline]
    fn clone(&self) -> Self {
        Self::new(&self.capture)
    }
}

impl<A, R> Drop for Cont<'_, A, R> {
    #[inline]
    fn drop(&mut self) {
        let handles = &self.capture.handles;
        handles.set(handles.get() - 1);
        if handles.get() == 0 {
            self.capture.discard();
        }
    }
}

impl<A, R> fmt::Debug for Cont<'_, A, R> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Cont")
            .field("at", &format_args!("{}", self.capture.site))
            .field("parked", &self.capture.is_parked())
            .finish_non_exhaustive()
    }
}
