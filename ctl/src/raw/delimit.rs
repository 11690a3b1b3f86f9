//! Fibers as delimited computations: the typed protocol behind every `reset` and `shift`.
//!
//! A capture suspends the fiber with a [`Request`]. Whoever resumed the fiber calls the request's
//! handler with it, in tail position, and so the handler's answer takes the place of the body's.

use std::marker::PhantomData;
use std::mem::{ManuallyDrop, MaybeUninit};

use super::header::Message;
use super::stack::{self, Stack};
use super::{Fiber, Header, Inside, Invariant, Keeper, tray};

/// A running fiber whose answer has type `R`, as seen from inside.
pub(crate) struct Delimiter<R>(Inside, Invariant<R>);

/// A fiber that is parked in a capture. It awaits an `A`, and then answers `R`.
pub(crate) struct Suspended<A, R>(Fiber, Invariant<(A, R)>);

/// What a capture sends. The receiver knows only `R`, and learns the rest by calling `serve`.
#[repr(C)]
struct Request<H, R> {
    serve: Serve<R>,
    handler: H,
}

type Serve<R> = unsafe fn(Message, Fiber) -> R;

/// Runs `body` on a stack with at least `room` bytes, and returns its answer or a handler's.
///
/// Only a capture can make the fiber outlive this call, so the promises are made there.
///
/// # Safety
///
/// The delimiter stays in the body (invariant 3).
#[inline(always)]
pub(crate) unsafe fn delimit<R>(room: usize, body: impl FnOnce(Delimiter<R>) -> R) -> R {
    // SAFETY: the fiber answers `R` and awaits nothing. `drive` ends it, or passes it to a handler
    // for which the caller of `capture` has vouched.
    unsafe {
        drive(Fiber::new::<(), _, R>(room, |inside| {
            body(Delimiter(inside, PhantomData))
        }))
    }
}

/// Runs `f` on a fresh stack, because this one has run low.
#[cold]
#[inline(never)]
pub(super) fn extend<T>(f: impl FnOnce() -> T) -> T {
    let body = |delimiter: Delimiter<T>| {
        delimiter.header().is_extension.set(true);
        f()
    };
    // SAFETY: the delimiter goes nowhere.
    unsafe { delimit(0, body) }
}

/// Like `extend`, but it stays on this stack if the system has no other to give.
#[cold]
#[inline(never)]
pub(super) fn extend_if_possible<T>(f: impl FnOnce() -> T) -> T {
    if Stack::is_available() {
        extend(f)
    } else {
        f()
    }
}

/// # Safety
///
/// As for [`Fiber::resume`], and the fiber is one of `delimit::<R>`.
#[inline(always)]
unsafe fn drive<R>(mut fiber: Fiber) -> R {
    // SAFETY: such a fiber sends only requests, and they start with their `Serve<R>`.
    unsafe {
        match fiber.resume() {
            Some(request) => request.cast::<Serve<R>>().read()(request, fiber),
            None => fiber.finish(),
        }
    }
}

/// # Safety
///
/// `fiber` has just sent `request`, a `Request<H, R>`, and awaits an `A`.
unsafe fn serve<A, R, H: FnOnce(Suspended<A, R>) -> R>(request: Message, fiber: Fiber) -> R {
    // SAFETY: the sender has given the handler up. It moves out before the fiber can run again.
    let handler =
        unsafe { (&raw const (*request.cast::<Request<H, R>>().as_ptr()).handler).read() };
    handler(Suspended(fiber, PhantomData))
}

impl<R> Delimiter<R> {
    /// # Safety
    ///
    /// The fiber is one of `delimit::<R>`, with the very same lifetimes in `R`. Only code that runs
    /// inside it uses the result.
    #[inline(always)]
    pub(crate) unsafe fn of(header: &Header) -> Self {
        // SAFETY: the caller's promise.
        Self(unsafe { Inside::of(header) }, PhantomData)
    }

    #[inline(always)]
    pub(crate) fn header(&self) -> &Header {
        &self.0
    }

    /// Suspends everything up to this delimiter, and calls `handler` with it, outside.
    ///
    /// # Safety
    ///
    /// Neither `handler` nor `A` borrows from the frames being suspended. The handler ends the
    /// fiber, or has it ended, before anything that the body borrows is gone (invariant 4).
    #[inline(always)]
    pub(crate) unsafe fn capture<A, H: FnOnce(Suspended<A, R>) -> R>(&self, handler: H) -> A {
        let mut value = MaybeUninit::<A>::uninit();
        let serve: Serve<R> = serve::<A, R, H>;
        self.0.mailbox.set(value.as_mut_ptr().cast());
        // SAFETY: `self` shows that we run inside the fiber, whose resumer is `drive::<R>`. The
        // call returns only after `Suspended::resume` has filled the mailbox.
        unsafe {
            self.0.suspend(Request { serve, handler });
            value.assume_init()
        }
    }

    /// Discards everything up to this delimiter, which answers `value`.
    #[inline(always)]
    pub(crate) fn abort(&self, value: R) -> ! {
        let value = ManuallyDrop::new(value);
        // SAFETY: `self` shows that we run inside the fiber, whose answer has this type. A
        // fiber that has left is never resumed.
        unsafe {
            if !self.0.is_ending() && self.0.has_nothing_to_drop() {
                tray::put(self.header().into(), ManuallyDrop::into_inner(value));
                self.0.leave();
                std::hint::unreachable_unchecked();
            }
        }
        let value = ManuallyDrop::into_inner(value);
        let handler = |rest: Suspended<std::convert::Infallible, R>| {
            drop(rest);
            value
        };
        // SAFETY: the handler holds only an `R`, which outlives the body, and ends the fiber.
        #[allow(unreachable_code, reason = "Rust 1.88 counts the empty match")]
        match unsafe { self.capture(handler) } {}
    }
}

impl<A, R> Suspended<A, R> {
    #[inline(always)]
    pub(crate) fn header(&self) -> &Header {
        self.0.header()
    }

    /// Continues the fiber with `value`, on a fresh stack if handlers have filled this one.
    ///
    /// # Safety
    ///
    /// The fiber is not in a keeper.
    #[inline(always)]
    pub(crate) unsafe fn resume(self, value: A) -> R {
        // SAFETY: only a keeper takes a parked fiber from its handle.
        unsafe {
            if stack::has_room() {
                self.resume_here(value)
            } else {
                self.resume_elsewhere(value)
            }
        }
    }

    /// Like `resume`, for a fiber that may be in a keeper.
    #[inline(always)]
    #[track_caller]
    pub(crate) fn reclaim_and_resume(self, value: A) -> R {
        let header = self.0.header();
        if !header.is_parked() {
            Keeper::refuse_to_resume();
        }
        header.link.remove();
        if cfg!(panic = "abort") {
            header.leakable.set(false);
        }
        // SAFETY: it has just left its keeper, if it had one.
        unsafe { self.resume(value) }
    }

    /// # Safety
    ///
    /// The fiber is parked.
    #[inline(always)]
    unsafe fn resume_here(self, value: A) -> R {
        // SAFETY: `capture::<A, _>` parked the fiber, and pointed its mailbox at room for an `A`.
        unsafe {
            self.0.header().mailbox.get().cast::<A>().write(value);
            drive(self.0)
        }
    }

    /// # Safety
    ///
    /// The fiber is parked, and not in a keeper.
    #[cold]
    #[inline(never)]
    unsafe fn resume_elsewhere(self, value: A) -> R {
        // SAFETY: the caller's promise.
        extend_if_possible(move || unsafe { self.resume_here(value) })
    }

    /// Lets a drop leak the fiber, where panics abort and it cannot be unwound.
    ///
    /// # Safety
    ///
    /// The body borrows nothing.
    #[inline(always)]
    pub(crate) unsafe fn allow_leak(&self) {
        if cfg!(panic = "abort") {
            self.0.header().leakable.set(true);
        }
    }

    /// # Safety
    ///
    /// As for [`Keeper::keep`].
    #[inline(always)]
    pub(crate) unsafe fn keep_in(&self, keeper: &Keeper) {
        // SAFETY: the caller's promise.
        unsafe { keeper.keep(&self.0) }
    }
}
