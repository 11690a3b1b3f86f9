//! The fibers around the caller, and what `multi` has noted on each: a run, and a barrier.
//!
//! Both share the one word that a fiber keeps for its client. A run is aligned, so the barrier is
//! the lowest bit.
//!
//! # Shortcuts
//!
//! Resuming the continuation of a `control` leaves a run with no label, so a loop of them nests as
//! many. Such a fiber can never be parked again, and so its way outwards is fixed. Each walk halves
//! that way for the next, as in union-find, which keeps the loop's time linear.

use std::ops::Deref;
use std::ptr::{self, NonNull};

use super::run::Run;
use crate::raw::Header;

const BARRIER: usize = 1;

/// A fiber on the chain.
#[derive(Clone, Copy)]
pub(super) struct Fiber<'a>(&'a Header);

/// The fibers around the caller, from its own outwards. It may leave out those that are
/// [idle](Fiber::is_idle), but only if they were so during an earlier walk.
///
/// # Safety
///
/// Nothing that comes of the iterator is used after a switch (invariant 4), except for the header of
/// the caller's own fiber, and its run while a barrier stands in the way of any capture.
#[inline(always)]
pub(super) unsafe fn outwards<'a>() -> impl Iterator<Item = Fiber<'a>> {
    Outwards(None)
}

/// Holds the fiber that it gave last, so that the next is found only if it is wanted.
struct Outwards<'a>(Option<Fiber<'a>>);

impl<'a> Iterator for Outwards<'a> {
    type Item = Fiber<'a>;

    #[inline(always)]
    fn next(&mut self) -> Option<Fiber<'a>> {
        self.0 = Some(match self.0 {
            // SAFETY: the promise of the caller of `outwards`.
            None => Fiber(unsafe { Header::current() }?),
            Some(last) => last.next()?,
        });
        self.0
    }
}

/// Notes on a fiber the run that it is, or that it is none.
///
/// # Safety
///
/// No barrier stands on the fiber, and invariant 1 holds from now on.
#[inline(always)]
pub(super) unsafe fn mark(header: &Header, run: *const Run<'_>) {
    header.client.set(run.cast());
}

/// The run that a fiber is.
///
/// # Safety
///
/// The fiber is on the chain, and the result is not used after a switch.
pub(super) unsafe fn run_of(header: &Header) -> Option<&Run<'_>> {
    Fiber(header).run()
}

/// Takes the note off a fiber on which no barrier stands.
#[inline(always)]
pub(super) fn unmark<'a>(header: &Header) -> *const Run<'a> {
    header.client.replace(ptr::null()).cast()
}

impl<'a> Fiber<'a> {
    #[inline(always)]
    pub(super) fn run(self) -> Option<&'a Run<'a>> {
        let run = self.0.client.get().map_addr(|address| address & !BARRIER);
        // SAFETY: invariant 1, and the fiber is on the chain.
        unsafe { run.cast::<Run<'a>>().as_ref() }
    }

    #[inline(always)]
    pub(super) fn has_barrier(self) -> bool {
        self.0.client.get().addr() & BARRIER != 0
    }

    /// Its run, unless a barrier stands on it.
    #[inline(always)]
    pub(super) fn open_run(self) -> Option<&'a Run<'a>> {
        let run = self.0.client.get().cast::<Run<'a>>();
        if self.has_barrier() {
            None
        } else {
            // SAFETY: as in `run`.
            unsafe { run.as_ref() }
        }
    }

    /// Raises a barrier on the caller's own fiber.
    #[inline(always)]
    pub(super) fn raise_barrier(self) -> Barrier<'a> {
        let word = self.0.client.get();
        self.0
            .client
            .set(word.map_addr(|address| address | BARRIER));
        Barrier(self.0, word)
    }

    /// Whether every operation passes it without effect, for as long as the caller runs inside it.
    fn is_idle(self) -> bool {
        !self.has_barrier()
            && (self.run()).is_some_and(|run| !run.is_logging() && !run.is_replaying())
    }

    #[inline(always)]
    fn next(self) -> Option<Self> {
        let next = self.hop()?;
        if let Some(run) = self.run().filter(|run| !run.is_logging())
            && next.is_idle()
            && let Some(further) = next.hop()
        {
            run.shortcut.set(Some(NonNull::from(further.0)));
        }
        Some(next)
    }

    #[inline(always)]
    fn hop(self) -> Option<Self> {
        // SAFETY: this fiber is on the chain. So is the end of its shortcut, since no fiber from
        // here to there can be parked.
        unsafe {
            match self.run().and_then(|run| run.shortcut.get()) {
                Some(further) => Some(Self(further.as_ref())),
                None => self.0.parent().map(Self),
            }
        }
    }
}

impl Deref for Fiber<'_> {
    type Target = Header;

    #[inline(always)]
    fn deref(&self) -> &Header {
        self.0
    }
}

/// Runs `f` where no operation reaches the delimiters around the caller.
///
/// That is for the effect of a `once`, and for the user's `clone` and `drop` where a replay calls
/// them at other times than the first run did.
#[inline]
pub(super) fn behind_barrier<T>(f: impl FnOnce() -> T) -> T {
    // SAFETY: only the caller's own fiber is used.
    let _barrier = unsafe { outwards() }.next().map(Fiber::raise_barrier);
    f()
}

/// Stands on a fiber, and remembers its word. No capture can change the run meanwhile.
pub(super) struct Barrier<'a>(&'a Header, *const ());

impl Drop for Barrier<'_> {
    #[inline(always)]
    fn drop(&mut self) {
        self.0.client.set(self.1);
    }
}
