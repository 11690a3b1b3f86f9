//! Fibers as coroutines: the typed protocol behind generators, coroutines and bridges.
//!
//! An item goes out as the message itself. Arguments come in on the tray, and the answer leaves on it.

use std::marker::PhantomData;
use std::ops::ControlFlow;
use std::ptr;

use super::fiber::room_for;
use super::{Cancelled, Fiber, Inside, Invariant, Keeper, tray};

/// A running fiber that sends a `T` and gets an `A` back, as seen from inside.
pub(crate) struct Outlet<T, A>(Inside, Invariant<(T, A)>);

/// The owner of a fiber that sends a `T` for each `A`, until it has answered `R`.
pub(crate) struct Producer<T, A, R>(Option<Fiber>, Invariant<(T, A, R)>);

impl<T, A> Outlet<T, A> {
    #[inline(always)]
    pub(crate) fn send(&self, item: T) -> A {
        // SAFETY: `self` shows that we run inside the fiber, whose resumer is `Producer::resume`.
        // The call returns only after that has put an argument.
        unsafe {
            self.0.suspend(item);
            tray::take(self.0.header())
        }
    }

    #[inline(always)]
    pub(crate) fn try_send(&self, item: T) -> Result<A, Cancelled> {
        // SAFETY: as in `send`. An error means that no argument was put.
        unsafe {
            self.0.try_suspend(item)?;
            Ok(tray::take(self.0.header()))
        }
    }

    /// Fails if `try_send` would fail at once, and counts as such a call.
    #[inline(always)]
    pub(crate) fn go_on(&self) -> Result<(), Cancelled> {
        self.0.go_on()
    }

    /// Discards the fiber if `send` would do so at once.
    #[inline(always)]
    pub(crate) fn go_on_or_discard(&self) {
        self.0.go_on_or_discard();
    }
}

impl<T, A, R> Producer<T, A, R> {
    /// # Safety
    ///
    /// The fiber ends before anything that `body`, `T`, `A` or `R` borrows does (invariant 4), and
    /// the outlet stays in the body (invariant 3).
    #[inline]
    pub(crate) unsafe fn new(body: impl FnOnce(Outlet<T, A>, A) -> R) -> Self {
        let body = |inside: Inside| {
            // Nearly every such body suspends, and it is cheaper to say so now than each time.
            inside.mailbox.set(ptr::dangling_mut());
            // SAFETY: the first `resume` has put an argument.
            let first = unsafe { tray::take(inside.header()) };
            body(Outlet(inside, PhantomData), first)
        };
        let room = const { room_for(size_of::<T>() + size_of::<A>()) };
        // SAFETY: the caller's promise.
        let fiber = unsafe { Fiber::new::<A, _, R>(room, body) };
        Self(Some(fiber), PhantomData)
    }

    /// Runs the fiber up to its next item, or its answer. `None` if it has ended before.
    #[inline(always)]
    #[track_caller]
    pub(crate) fn resume(&mut self, argument: A) -> Option<ControlFlow<R, T>> {
        let fiber = self.0.as_mut()?;
        if !fiber.header().is_parked() {
            Keeper::refuse_to_resume();
        }
        // SAFETY: the fiber is parked, awaits an `A`, sends only `T`, and answers `R`.
        unsafe {
            tray::put(fiber.0, argument);
            if let Some(item) = fiber.resume() {
                return Some(ControlFlow::Continue(item.cast::<T>().read()));
            }
            Some(ControlFlow::Break(Self::finish(self.0.take()?)))
        }
    }

    /// Out of line, so that a closure or an adapter around `resume` is small enough to be inlined.
    ///
    /// # Safety
    ///
    /// As for [`Fiber::finish`].
    #[inline(never)]
    unsafe fn finish(fiber: Fiber) -> R {
        // SAFETY: the caller's promise.
        unsafe { fiber.finish() }
    }

    /// Whether the fiber has answered or panicked, or a keeper has taken it over.
    #[inline]
    pub(crate) fn is_finished(&self) -> bool {
        (self.0.as_ref()).is_none_or(|fiber| fiber.header().is_ending())
    }

    /// Lets a drop leak the fiber, where panics abort and it cannot be unwound.
    ///
    /// # Safety
    ///
    /// The body borrows nothing, and the fiber goes into no keeper.
    #[inline]
    pub(crate) unsafe fn allow_leak(&self) {
        if let (true, Some(fiber)) = (cfg!(panic = "abort"), &self.0) {
            fiber.header().leakable.set(true);
        }
    }

    /// # Safety
    ///
    /// As for [`Keeper::keep`].
    #[inline]
    pub(crate) unsafe fn keep_in(&self, keeper: &Keeper) {
        if let Some(fiber) = &self.0 {
            // SAFETY: the caller's promise.
            unsafe { keeper.keep(fiber) }
        }
    }
}
