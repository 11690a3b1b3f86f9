//! A ring of places, each of which can leave without knowing where the ring starts.
//!
//! # Invariant
//!
//! The neighbours of a link in a ring are alive, and in that ring.

use std::cell::Cell;
use std::ptr::NonNull;

/// A place in a ring, or in none.
pub(super) struct Link(Cell<Option<Neighbours>>);

#[derive(Clone, Copy)]
struct Neighbours {
    newer: NonNull<Link>,
    older: NonNull<Link>,
}

impl Link {
    #[inline]
    pub(super) const fn new() -> Self {
        Self(Cell::new(None))
    }

    /// Leaves the ring, if it is in one.
    #[inline]
    pub(super) fn remove(&self) {
        if let Some(Neighbours { newer, older }) = self.0.get() {
            self.0.set(None);
            // SAFETY: the neighbours are alive, and in the ring.
            unsafe { Self::join(newer, older) };
        }
    }

    /// Puts `link` into this one's ring, as its older neighbour.
    ///
    /// # Safety
    ///
    /// `link` is alive and in no ring, and leaves this one before either of them moves or goes.
    #[inline]
    pub(super) unsafe fn insert(&self, link: NonNull<Self>) {
        let newer = NonNull::from(self);
        let older = self.0.get().map_or(newer, |ring| ring.older);
        if self.0.get().is_none() {
            self.0.set(Some(Neighbours { newer, older }));
        }
        // SAFETY: all three links are now in the ring.
        unsafe {
            link.as_ref().0.set(Some(Neighbours { newer, older }));
            Self::join(newer, link);
            Self::join(link, older);
        }
    }

    /// The older neighbour, unless this link is alone.
    #[inline]
    pub(super) fn older(&self) -> Option<NonNull<Self>> {
        Some(self.0.get()?.older).filter(|&older| older != NonNull::from(self))
    }

    /// # Safety
    ///
    /// Both links are alive, and in a ring.
    #[inline]
    unsafe fn join(newer: NonNull<Self>, older: NonNull<Self>) {
        // SAFETY: the caller's promise.
        unsafe {
            (*newer.as_ref().0.as_ptr())
                .as_mut()
                .unwrap_unchecked()
                .older = older;
            (*older.as_ref().0.as_ptr())
                .as_mut()
                .unwrap_unchecked()
                .newer = newer;
        }
    }
}
