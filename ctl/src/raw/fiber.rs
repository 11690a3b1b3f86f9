//! A closure on a stack of its own, as its owner sees it.
//!
//! One word crosses a switch: the address of a message in the suspended frame, or nothing when the
//! fiber has ended. Its answer then lies on its tray.

use std::mem::ManuallyDrop;
use std::panic::{self, AssertUnwindSafe};
use std::ptr::NonNull;

use super::header::{Message, Yielder};
use super::stack::{self, RED_ZONE, Stack};
use super::{Header, Inside, tray};

/// The largest closure that corosensei takes, less the word that we add.
const LARGEST_INLINE_BODY: usize = 1024 - 16;

/// The owner of a fiber. Dropping it discards the fiber.
pub(super) struct Fiber(pub(super) NonNull<Header>);

impl Fiber {
    /// Parks `body` on a stack with at least `room` bytes, and a tray for an `A` or its answer.
    ///
    /// # Safety
    ///
    /// The fiber ends before anything that `body` borrows does.
    #[inline(always)]
    pub(super) unsafe fn new<A, F: FnOnce(Inside) -> R, R>(room: usize, body: F) -> Self {
        let room = room.saturating_add(const { room_for(size_of::<F>() + size_of::<R>()) });
        // SAFETY: the caller's promise.
        unsafe {
            if const { size_of::<F>() <= LARGEST_INLINE_BODY && align_of::<F>() <= 16 } {
                Self::park::<A, _, R>(Stack::acquire(room), body)
            } else {
                let body = Box::new(body);
                Self::park::<A, _, R>(Stack::acquire(room), body)
            }
        }
    }

    /// # Safety
    ///
    /// As for `new`. The caller gives up the stack, and `body` is small enough for corosensei.
    #[inline(always)]
    unsafe fn park<A, F: FnOnce(Inside) -> R, R>(stack: Stack, body: F) -> Self {
        let this = Header::of(stack);
        let mut body = ManuallyDrop::new(body);
        let root = move |yielder: &Yielder, (): ()| {
            // SAFETY: the header is written below, and lasts as long as the fiber (invariant 2).
            let header = unsafe { this.as_ref() };
            header.yielder.set(yielder);
            let outcome = panic::catch_unwind(AssertUnwindSafe(|| {
                header.root.set(stack::pointer());
                // SAFETY: this is the only use of the body.
                unsafe {
                    match header.is_ending() {
                        true => drop_unstarted(&mut body),
                        false => enter::<F, R>(this, &mut body),
                    }
                }
                // This also rules out a tail call, which would put the body's frame above `root`.
                header.root.set(0);
            }));
            if let Err(panic) = outcome {
                header.panic.set(Some(panic));
            }
        };
        // SAFETY: the stack is ours. The caller answers for the lifetimes that corosensei skips.
        unsafe { Header::init(this, tray::base::<A, R>(this), root) };
        Self(this)
    }

    #[inline(always)]
    pub(super) fn header(&self) -> &Header {
        // SAFETY: a header outlasts every use of its handle, even one that a keeper has made inert.
        unsafe { self.0.as_ref() }
    }

    /// Runs the fiber until it suspends with a message, or ends.
    ///
    /// # Safety
    ///
    /// The fiber is parked, and any value that it awaits is in place. Before it uses or drops the
    /// fiber again, the caller moves the message out; or, if there is none, calls `finish`.
    #[inline(always)]
    pub(super) unsafe fn resume(&mut self) -> Option<Message> {
        // SAFETY: the caller's promise, and we own the fiber.
        unsafe { self.header().resume() }
    }

    /// Frees a fiber that has ended, and returns its answer or raises its panic.
    ///
    /// # Safety
    ///
    /// `resume` has returned `None`, and the body's answer has type `R`.
    #[inline(always)]
    pub(super) unsafe fn finish<R>(self) -> R {
        let this = ManuallyDrop::new(self);
        let header = this.header();
        // SAFETY: the fiber has ended, and a body that did not panic has left its answer.
        unsafe {
            if let Some(panic) = header.panic.take() {
                Header::free(this.0);
                panic::resume_unwind(panic);
            }
            let answer = tray::take::<R>(this.0);
            Header::free(this.0);
            answer
        }
    }
}

/// # Safety
///
/// As for [`enter`].
#[inline(never)]
unsafe fn drop_unstarted<F>(body: &mut ManuallyDrop<F>) {
    // SAFETY: the caller's promise.
    unsafe { ManuallyDrop::drop(body) }
}

/// Runs the body in a frame of its own, so that a discard can tell its landing pads from the root's.
///
/// No branch may come before the body. The optimiser takes an endless loop for cold if there is any
/// way around it, and then leaves its switches out of line, where they cost five times as much.
///
/// # Safety
///
/// The caller is the root of this fiber, and does not use `body` again.
#[inline(never)]
unsafe fn enter<F: FnOnce(Inside) -> R, R>(this: NonNull<Header>, body: &mut ManuallyDrop<F>) {
    // SAFETY: the caller's promise.
    unsafe {
        let inside = Inside::of(this.as_ref());
        let answer = ManuallyDrop::take(body)(inside);
        if inside.is_ending() {
            // The body was cancelled, or has swallowed its discard. Nobody awaits the answer.
            drop(answer);
        } else {
            tray::put(this, answer);
        }
        if !inside.mailbox.get().is_null() {
            // Suspending has cost the processor its record of the calls that led here, so it would
            // mispredict each return to the root. The way straight out is predicted.
            inside.leave();
        }
    }
}

/// The room to ask for when a fiber handles values of `size` bytes, which unoptimised code copies
/// from frame to frame. A pooled stack does for all but the huge.
pub(super) const fn room_for(size: usize) -> usize {
    const COPIES: usize = 16;
    match size.saturating_mul(COPIES) {
        ..RED_ZONE => 0,
        copies => copies.saturating_add(4 * RED_ZONE),
    }
}
