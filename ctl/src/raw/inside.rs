//! A fiber as the code that runs in it sees it, and the switches out.

use std::mem::ManuallyDrop;
use std::ops::Deref;
use std::ptr::NonNull;

use super::Header;
use super::header::Yielder;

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

    /// Moves `message` to the resumer, and returns when resumed. Unwinds if discarded instead.
    ///
    /// The switch out is a `ret`. It is predicted only if no call lies between it and the code that
    /// the resumer switched to, hence the inlining all the way up.
    ///
    /// # Safety
    ///
    /// The resumer expects a `T`.
    #[inline(always)]
    pub(super) unsafe fn suspend<T>(self, message: T) {
        if self.is_discarding() {
            drop(message);
            self.refuse_to_suspend();
        }
        let mut message = ManuallyDrop::new(message);
        // SAFETY: the yielder lies at the root of a fiber that has started and not ended.
        unsafe { self.yielder.as_ref() }.suspend(Some(NonNull::from(&mut message).cast()));
        if self.is_discarding() {
            // SAFETY: we run inside the fiber, which is being discarded.
            unsafe { self.drop_frames() };
        }
    }

    /// Leaves the fiber for good, without returning through its frames. Were it declared `!`, the
    /// compiler would take the way here for cold, and no longer inline the switch.
    ///
    /// # Safety
    ///
    /// The caller runs on this fiber's own stack, and no frame there has anything to drop. The
    /// answer has been put, unless the fiber is being discarded.
    #[inline(always)]
    pub(super) unsafe fn leave(self) {
        // SAFETY: as in `suspend`.
        unsafe { self.yielder.as_ref() }.suspend(None);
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
