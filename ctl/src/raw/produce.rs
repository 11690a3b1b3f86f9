//! Fibers as sequences: the typed protocol behind generators. The message is the item itself.

use std::marker::PhantomData;

use super::fiber::room_for;
use super::header::State;
use super::{Fiber, Inside, Invariant, Keeper};

/// A running fiber that sends items of type `T`, as seen from inside.
pub(crate) struct Outlet<T>(Inside, Invariant<T>);

/// The owner of a fiber that sends items of type `T`, until it has ended.
pub(crate) struct Producer<T>(Option<Fiber>, Invariant<T>);

impl<T> Outlet<T> {
    #[inline(always)]
    pub(crate) fn send(&self, item: T) {
        // SAFETY: `self` shows that we run inside the fiber, whose resumer is `Producer::<T>::next`.
        unsafe { self.0.suspend(item) }
    }
}

impl<T> Producer<T> {
    /// # Safety
    ///
    /// The fiber ends before anything that `body` or `T` borrows does (invariant 4), and the outlet
    /// stays in the body (invariant 3).
    #[inline]
    pub(crate) unsafe fn new(body: impl FnOnce(Outlet<T>)) -> Self {
        let body = |inside: Inside| body(Outlet(inside, PhantomData));
        // SAFETY: the caller's promise.
        let fiber = unsafe { Fiber::new(const { room_for(size_of::<T>()) }, body) };
        Self(Some(fiber), PhantomData)
    }

    #[inline(always)]
    pub(crate) fn next(&mut self) -> Option<T> {
        let fiber = self.0.as_mut()?;
        if fiber.header().state.get() != State::Parked {
            Keeper::refuse_to_resume();
        }
        // SAFETY: the fiber is parked, awaits nothing, sends only `T`, and answers `()`.
        unsafe {
            if let Some(item) = fiber.resume() {
                return Some(item.cast::<T>().read());
            }
            self.0.take()?.finish::<()>();
        }
        None
    }

    pub(crate) fn is_finished(&self) -> bool {
        self.0.is_none()
    }

    /// Lets a drop leak the fiber, where panics abort and it cannot be unwound.
    ///
    /// # Safety
    ///
    /// The body borrows nothing.
    #[inline]
    pub(crate) unsafe fn allow_leak(&self) {
        if let Some(fiber) = &self.0 {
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
