//! A fiber as the code that runs in it sees it, and the switches out.

use std::hint;
use std::mem::ManuallyDrop;
use std::ops::Deref;
use std::ptr::NonNull;

use super::header::{Message, Yielder};
use super::{Cancelled, Header};

/// Proof that its holder runs inside a fiber (invariant 3).
#[derive(Clone, Copy)]
pub(super) struct Inside {
    header: NonNull<Header>,
    /// The header knows it too, but that load would delay every switch.
    yielder: NonNull<Yielder>,
}

impl Inside {
    /// # Safety
    ///
    /// The fiber has started, and only code that runs inside it uses the result.
    #[inline(always)]
    pub(super) unsafe fn of(header: &Header) -> Self {
        Self {
            header: header.into(),
            // SAFETY: the root sets it before anything else.
            yielder: unsafe { NonNull::new_unchecked(header.yielder.get().cast_mut()) },
        }
    }

    #[inline(always)]
    pub(super) fn header(self) -> NonNull<Header> {
        self.header
    }

    /// Moves `message` to the resumer, and returns when resumed. Unwinds if the fiber is to end.
    ///
    /// The switch out is a `ret`. It is predicted only if no call lies between it and the code that
    /// the resumer switched to, hence the inlining all the way up.
    ///
    /// # Safety
    ///
    /// The resumer expects a `T`.
    #[inline(always)]
    pub(super) unsafe fn suspend<T>(self, message: T) {
        if self.is_ending() {
            drop(message);
            // SAFETY: we run inside the fiber, which is ending.
            unsafe { self.refuse_to_suspend() };
        }
        // SAFETY: the caller's promise.
        if unsafe { self.send(message) }.is_err() {
            // SAFETY: we run inside the fiber, which is ending.
            unsafe { self.drop_frames() };
        }
    }

    /// Like `suspend`, but it returns an error if the fiber is to end.
    ///
    /// # Safety
    ///
    /// The resumer expects a `T`.
    #[inline(always)]
    pub(super) unsafe fn try_suspend<T>(self, message: T) -> Result<(), Cancelled> {
        self.go_on()?;
        // SAFETY: the caller's promise, and `go_on` has seen that the fiber is not ending.
        unsafe { self.send(message) }
    }

    /// Fails if the fiber is cancelled. If it has ignored that too often, this unwinds instead.
    #[inline(always)]
    pub(super) fn go_on(self) -> Result<(), Cancelled> {
        if self.is_cancelled() {
            // SAFETY: we run inside the fiber.
            return unsafe { self.refuse_to_go_on() };
        }
        Ok(())
    }

    /// Unwinds if the fiber is ending.
    #[inline(always)]
    pub(super) fn go_on_or_discard(self) {
        if self.is_ending() {
            // SAFETY: we run inside the fiber, which is ending.
            unsafe { self.refuse_to_suspend() };
        }
    }

    /// # Safety
    ///
    /// The resumer expects a `T`, and the fiber is not ending.
    #[inline(always)]
    unsafe fn send<T>(self, message: T) -> Result<(), Cancelled> {
        let mut message = ManuallyDrop::new(message);
        // SAFETY: the yielder lies at the root of a fiber that has started and not ended.
        unsafe { self.yielder.as_ref() }.suspend(Some(NonNull::from(&mut message).cast()));
        if self.is_ending() {
            return Err(Cancelled);
        }
        Ok(())
    }

    /// Leaves the fiber for good, without returning through its frames. Were it declared `!`, the
    /// compiler would take the way here for cold, and no longer inline the switch.
    ///
    /// # Safety
    ///
    /// The caller runs on this fiber's own stack, and no frame there has anything to drop. The
    /// answer has been put, unless the fiber is ending.
    #[inline(always)]
    pub(super) unsafe fn leave(self) {
        // SAFETY: as in `send`.
        unsafe { self.yielder.as_ref() }.suspend(None);
    }

    /// Leaves an ending fiber for good, and tells its owner that the frames must stay.
    ///
    /// # Safety
    ///
    /// The fiber is ending, and borrows nothing.
    pub(super) unsafe fn abandon(self) -> ! {
        // SAFETY: as in `send`. The owner reads no message from an ending fiber, nor resumes it.
        unsafe {
            self.yielder.as_ref().suspend(Some(Message::dangling()));
            hint::unreachable_unchecked()
        }
    }
}

impl Deref for Inside {
    type Target = Header;

    #[inline(always)]
    fn deref(&self) -> &Header {
        // SAFETY: a header lasts as long as its fiber (invariant 2).
        unsafe { self.header.as_ref() }
    }
}
