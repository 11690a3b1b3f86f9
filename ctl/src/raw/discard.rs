//! Ending a parked fiber early.
//!
//! The owner resumes the fiber with the status *ending*, and it wakes where it suspended. From
//! `try_suspend` it gets [`Cancelled`], and returns by itself. From `suspend` it throws
//! [`Discarded`], which its root catches. The status, never the payload, says that a fiber is
//! ending, because users can catch a payload and throw it anywhere.
//!
//! Where [`skip`] proves that the throw would run no code, the fiber ends without it.

use std::ptr::{self, NonNull};
use std::{iter, panic, thread};

use super::header::Panic;
use super::{Cancelled, Discarded, Fiber, Header, Inside, blocked, fatal, report, skip};

/// How often a body may ignore that it is to end, before it counts as an endless loop.
const PATIENCE: u16 = 1000;

/// The same, where a throw would end the process. Many destructors may each be refused once.
const LAST_PATIENCE: u32 = 10_000_000;

impl Drop for Fiber {
    #[inline]
    fn drop(&mut self) {
        // SAFETY: this is the fiber's handle, and its last use.
        unsafe { Header::drop_handle(self.0) }
    }
}

/// The owner's side.
impl Header {
    /// # Safety
    ///
    /// The caller held the fiber's handle, and gives it up.
    unsafe fn drop_handle(this: NonNull<Self>) {
        // SAFETY: a header outlasts every use of its handle.
        let header = unsafe { this.as_ref() };
        if !header.is_parked() {
            // A keeper has taken it over; or it has live frames, and must stay (invariant 2).
            return;
        }
        header.link.remove();
        // SAFETY: the fiber is parked, and now ours alone. One that was abandoned keeps its stack.
        unsafe {
            if header.resume_to_end() {
                let panic = header.own_panic();
                Self::free(this);
                if let Some(panic) = panic {
                    panic::resume_unwind(panic);
                }
            }
        }
    }

    /// Ends the fiber, and returns any panic of its own that it raised meanwhile.
    ///
    /// # Safety
    ///
    /// The caller owns the fiber, which is parked, and may not be leaked.
    pub(super) unsafe fn end(&self) -> Option<Panic> {
        // SAFETY: the caller's promise.
        let has_ended = unsafe { self.resume_to_end() };
        debug_assert!(has_ended, "only a fiber that may be leaked is abandoned");
        self.own_panic()
    }

    /// The panic that has ended the fiber, unless that was its discard.
    #[inline]
    fn own_panic(&self) -> Option<Panic> {
        let is_discard = |panic: &Panic| {
            (panic.downcast_ref::<Discarded>()).is_some_and(|it| it.fiber == self.address())
        };
        let panic = self.panic.take()?;
        skip::note_unwound();
        (!is_discard(&panic)).then_some(panic)
    }

    fn address(&self) -> usize {
        ptr::from_ref(self).addr()
    }
}

/// The body's side.
impl Header {
    /// Drops every frame from the caller's up to the root of this fiber.
    ///
    /// # Safety
    ///
    /// The caller runs inside this fiber, which is ending.
    #[cold]
    #[inline(never)]
    pub(super) unsafe fn drop_frames(&self) -> ! {
        if self.has_nothing_to_drop() {
            // SAFETY: the caller's promise, and the walk has started on this stack.
            unsafe { Inside::of(self).leave() }
        }
        // To ask costs half as much as the throw. Without a panic, only C can be in the way.
        if (cfg!(debug_assertions) || thread::panicking()) && self.is_blocked() {
            report(BLOCKED);
        }
        // SAFETY: the caller's promise.
        unsafe { self.throw() }
    }

    /// Whether the caller runs on this fiber's own stack, and unwinding it would run no code.
    #[inline(always)]
    pub(super) fn has_nothing_to_drop(&self) -> bool {
        // SAFETY: `root` is zero, or the stack pointer of a frame on the fiber's stack.
        unsafe { skip::is_clear_to(self.root.get(), self.limit()) }
    }

    /// Answers an attempt to suspend a fiber that is ending.
    ///
    /// # Safety
    ///
    /// The caller runs inside this fiber, which is ending.
    #[cold]
    #[inline(never)]
    pub(crate) unsafe fn refuse_to_suspend(&self) -> ! {
        if self.throws.get() > PATIENCE {
            fatal(
                "a discarded continuation keeps catching `ctl::Discarded` and suspending again. \
                 Pass that payload on with `std::panic::resume_unwind`",
            );
        }
        if self.is_blocked() {
            report(BLOCKED);
        }
        // SAFETY: the caller's promise.
        unsafe { self.throw() }
    }

    /// Answers a cancelled body that asks whether it may suspend. One that keeps asking is
    /// discarded, or, if it is not ending itself, may suspend after all.
    ///
    /// # Safety
    ///
    /// The caller runs inside this fiber.
    #[cold]
    #[inline(never)]
    pub(super) unsafe fn refuse_to_go_on(&self) -> Result<(), Cancelled> {
        let refusals = self.refusals.get().saturating_add(1);
        self.refusals.set(refusals);
        let is_too_many = refusals > LAST_PATIENCE
            || refusals.is_multiple_of(PATIENCE.into()) && !self.is_blocked();
        match (is_too_many, self.is_ending()) {
            (false, _) => Err(Cancelled),
            (true, false) => Ok(()),
            // SAFETY: the caller's promise.
            (true, true) => unsafe { self.refuse_to_suspend() },
        }
    }

    /// Whether a throw from here would end the process. Where the unwinder cannot be asked, this
    /// only knows of a destructor that an earlier throw is running.
    fn is_blocked(&self) -> bool {
        cfg!(panic = "unwind")
            && blocked::is_blocked().unwrap_or_else(|| self.throws.get() > 0 && thread::panicking())
    }

    /// # Safety
    ///
    /// The caller runs inside this fiber, which is ending.
    unsafe fn throw(&self) -> ! {
        if cfg!(panic = "abort") {
            if self.leakable.get() {
                // SAFETY: the caller's promise.
                unsafe { Inside::of(self).abandon() }
            }
            fatal(CANNOT_UNWIND);
        }
        self.throws.set(self.throws.get() + 1);
        // SAFETY: these are on the chain, and nothing switches while they are in use.
        let chain = unsafe { iter::successors(Self::current(), |fiber| fiber.parent()) };
        (chain.take_while(|&fiber| !ptr::eq(fiber, self))).for_each(Self::overrun);
        let fiber = self.address();
        panic::resume_unwind(Box::new(Discarded { fiber }))
    }
}

const BLOCKED: &str = "a continuation is being discarded from a place that cannot be unwound, so the \
    process will abort. While their frames unwind, destructors must not shift, abort or yield, and \
    no discard can leave an `extern \"C\"` function. In such places call `try_yield` or `try_await`, \
    which return an error instead";

const CANNOT_UNWIND: &str = "cannot discard a continuation under `panic = \"abort\"`: its frames \
    may hold borrows, and only unwinding could run their destructors. Let it stop by returning, \
    with `try_yield` or `try_await`; or resume it; or detach it before dropping it; or build with \
    `panic = \"unwind\"`";
