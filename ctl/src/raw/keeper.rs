//! A list of fibers that are ended together, whatever has become of their handles.
//!
//! The list is a ring through the headers, so keeping a fiber allocates nothing, and a fiber can
//! leave without knowing its keeper.

use std::ptr::NonNull;

use super::header::Panic;
use super::link::Link;
use super::{Fiber, Header, fatal};

/// The head of a ring. Its older neighbour is the newest fiber.
pub(crate) struct Keeper(Link);

impl Keeper {
    #[inline]
    pub(crate) const fn new() -> Self {
        Self(Link::new())
    }

    /// # Safety
    ///
    /// The fiber is in no keeper. This keeper is closed before it moves or is dropped, and the
    /// fiber's handle is not used after that.
    #[inline]
    pub(super) unsafe fn keep(&self, fiber: &Fiber) {
        // SAFETY: the caller's promise.
        unsafe { self.push(fiber.0) }
    }

    /// Discards every fiber, newest first and with those that come meanwhile, and then frees them.
    /// Returns the panics that they raised, so that no payload is dropped before the work is done.
    #[inline]
    pub(crate) fn close(&self) -> Vec<Panic> {
        if self.newest().is_none() {
            return Vec::new();
        }
        self.close_occupied()
    }

    #[cold]
    fn close_occupied(&self) -> Vec<Panic> {
        let mut panics = Vec::new();
        // Fibers may hold each other's handles, so no header is freed until all have ended.
        let ended = Self::new();
        // A generator that runs inside a parked fiber ends with that one, or parks again.
        let running = Self::new();
        // SAFETY: a header is alive while it is in a ring, and both of these are emptied below,
        // with nothing in between that can unwind. Invariant 1 makes a parked fiber ours.
        unsafe {
            while self.newest().is_some() {
                let mut progressed = false;
                while let Some(fiber) = self.pop() {
                    if fiber.as_ref().is_parked() {
                        ended.push(fiber);
                        panics.extend(fiber.as_ref().end());
                        progressed = true;
                    } else {
                        running.push(fiber);
                    }
                }
                while let Some(fiber) = running.pop() {
                    if !progressed {
                        fatal(
                            "a scope has ended while one of its generators is still running, in \
                             a coroutine that was leaked",
                        );
                    }
                    self.push(fiber);
                }
            }
            while let Some(fiber) = ended.pop() {
                Header::free(fiber);
            }
        }
        panics
    }

    /// Answers an attempt to resume a fiber that its keeper has taken over.
    #[cold]
    #[track_caller]
    pub(super) fn refuse_to_resume() -> ! {
        panic!("cannot resume a continuation or generator that the end of its scope has discarded")
    }

    /// # Safety
    ///
    /// The header is alive and in no ring, and leaves this one before either of them goes.
    #[inline]
    unsafe fn push(&self, fiber: NonNull<Header>) {
        // SAFETY: the caller's promise, and a header starts with its link.
        unsafe { self.0.insert(fiber.cast()) }
    }

    fn pop(&self) -> Option<NonNull<Header>> {
        let fiber = self.newest()?;
        // SAFETY: a header is alive while it is in a ring.
        unsafe { fiber.as_ref() }.link.remove();
        Some(fiber)
    }

    #[inline]
    fn newest(&self) -> Option<NonNull<Header>> {
        self.0.older().map(NonNull::cast)
    }
}
