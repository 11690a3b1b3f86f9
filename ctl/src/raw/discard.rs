//! Ending a parked fiber early.
//!
//! The owner resumes the fiber in the state `Discarding`. The fiber wakes where it suspended, and
//! throws [`Discarded`], which its root catches. The state, never the payload, says that a fiber is
//! being discarded, because users can catch a payload and throw it anywhere.
//!
//! Where [`skip`] proves that the throw would run no code, the fiber ends without it.

use std::panic;
use std::ptr::{self, NonNull};

use super::header::{Panic, State};
use super::{Fiber, Header, Inside, fatal, report, skip};

/// How often a body may catch its discard and suspend again, before it counts as an endless loop.
const MOST_REFUSALS: u16 = 1000;

/// The payload with which a discarded continuation unwinds.
///
/// Dropping a continuation, or calling [`abort`](crate::abort), unwinds its frames to run their
/// destructors. Nothing is printed, and the panic hook does not run. Code that catches panics
/// should let this payload go on:
///
/// ```
/// use std::panic::{AssertUnwindSafe, catch_unwind, resume_unwind};
///
/// let answer = ctl::reset(|p| match catch_unwind(AssertUnwindSafe(|| ctl::abort(p, "aborted"))) {
///     Err(payload) if payload.is::<ctl::Discarded>() => resume_unwind(payload),
///     _ => "recovered from a panic",
/// });
/// assert_eq!(answer, "aborted");
/// ```
///
/// A body that swallows the payload runs on, but its answer is dropped, and its next suspension
/// throws `Discarded` again. After a thousand such rounds the process ends with a message.
pub struct Discarded {
    /// The address of the fiber's header: a discard must not stop at the root of an inner fiber.
    fiber: usize,
}

impl std::fmt::Debug for Discarded {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.write_str("Discarded")
    }
}

impl Drop for Fiber {
    #[inline]
    fn drop(&mut self) {
        // SAFETY: this is the fiber's handle, and its last use.
        unsafe { Header::drop_handle(self.0) }
    }
}

impl Header {
    /// # Safety
    ///
    /// The caller held the fiber's handle, and gives it up.
    unsafe fn drop_handle(this: NonNull<Self>) {
        // SAFETY: a header outlasts every use of its handle.
        let header = unsafe { this.as_ref() };
        if header.state.get() != State::Parked {
            // A keeper has taken it over; or it has live frames, and must stay (invariant 2).
            return;
        }
        header.link.remove();
        // SAFETY: the fiber is parked, and now ours alone.
        unsafe {
            if cfg!(panic = "abort") && header.leakable.get() && header.has_started() {
                return;
            }
            let panic = header.discard();
            Self::free(this);
            if let Some(panic) = panic {
                panic::resume_unwind(panic);
            }
        }
    }

    /// Ends the fiber, and returns any panic of its own that it raised meanwhile.
    ///
    /// # Safety
    ///
    /// The caller owns the fiber, which is parked.
    #[inline]
    pub(super) unsafe fn discard(&self) -> Option<Panic> {
        // SAFETY: the caller's promise.
        if cfg!(panic = "abort") && unsafe { self.has_started() } {
            fatal(
                "cannot discard a continuation under `panic = \"abort\"`: its frames may hold \
                 borrows, and only unwinding could run their destructors. Resume it, or detach it \
                 before dropping it, or build with `panic = \"unwind\"`",
            );
        }
        // SAFETY: the caller's promise. A fiber in this state reads no mailbox.
        let message = unsafe { self.switch(State::Discarding) };
        debug_assert!(message.is_none(), "a discarded fiber only ever ends");
        self.state.set(State::Ended);
        let is_ours = |panic: &Panic| {
            (panic.downcast_ref::<Discarded>()).is_some_and(|it| it.fiber == self.address())
        };
        self.panic.take().filter(|panic| !is_ours(panic))
    }

    /// Drops every frame from the caller's up to the root of this fiber.
    ///
    /// # Safety
    ///
    /// The caller runs inside this fiber, which is being discarded.
    #[cold]
    #[inline(never)]
    pub(super) unsafe fn drop_frames(&self) -> ! {
        if self.has_nothing_to_drop() {
            // SAFETY: the caller's promise, and the walk has started on this stack.
            unsafe { Inside::of(self).leave() }
        }
        self.throw()
    }

    /// Whether the caller runs on this fiber's own stack, and unwinding it would run no code.
    #[inline(always)]
    pub(super) fn has_nothing_to_drop(&self) -> bool {
        // SAFETY: `root` is zero, or the stack pointer of a frame on the fiber's stack.
        unsafe { skip::is_clear_to(self.root.get(), self.limit()) }
    }

    /// Answers an attempt to suspend a fiber that is being discarded.
    #[cold]
    #[inline(never)]
    pub(crate) fn refuse_to_suspend(&self) -> ! {
        self.refusals.set(self.refusals.get() + 1);
        if self.refusals.get() > MOST_REFUSALS {
            fatal(
                "a discarded continuation keeps catching `ctl::Discarded` and suspending again. \
                 Pass that payload on with `std::panic::resume_unwind`",
            );
        }
        if std::thread::panicking() && self.refusals.get() == 1 {
            report(
                "a continuation tried to suspend while it was being discarded. If a destructor \
                 did so, the process will abort: destructors must not shift, abort or yield",
            );
        }
        self.throw()
    }

    fn throw(&self) -> ! {
        let fiber = self.address();
        panic::resume_unwind(Box::new(Discarded { fiber }))
    }

    fn address(&self) -> usize {
        ptr::from_ref(self).addr()
    }
}
