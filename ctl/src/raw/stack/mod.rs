//! Where stacks come from, and which one an address belongs to.
//!
//! Each thread has its own. A [`Stack`] comes from the `cache` of warm stacks when it can, and
//! otherwise from the `pool` of `slab`s that the thread has mapped.

mod cache;
mod locate;
#[cfg(target_os = "linux")]
mod mapping;
#[cfg(all(unix, feature = "overflow-message"))]
mod overflow;
mod pool;
mod slab;
#[cfg(test)]
mod tests;
mod valgrind;

use std::cell::Cell;
use std::ptr::NonNull;

pub(super) use locate::{has_room, locate, pointer};

/// The size of a pooled stack, without its guard.
const SIZE: usize = 1 << 20;

/// The most that bookkeeping and alignment take from the top of a stack.
const OVERHEAD: usize = 4 << 10;

/// A stack runs low when less than this is left.
pub(super) const RED_ZONE: usize = 256 << 10;

/// The pool's record of a stack, at its very top.
#[repr(C, align(16))]
pub(super) struct Slot {
    /// The lowest address of the stack, with its guard.
    limit: usize,
    /// The next stack in the cache, while this one is there.
    next: Cell<Option<Stack>>,
    /// What this stack takes of the cache's budget.
    weight: Cell<usize>,
}

/// The address of a mapped stack. Ownership is the caller's to track.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) struct Stack(pub(super) NonNull<Slot>);

impl Stack {
    /// Takes a stack with at least `bytes` of room, and no less than a pooled one has.
    ///
    /// # Panics
    ///
    /// If the system has none to give.
    #[inline]
    pub(super) fn acquire(bytes: usize) -> Self {
        if bytes > SIZE - OVERHEAD {
            return pool::take_large(bytes);
        }
        cache::pop().unwrap_or_else(pool::take)
    }

    /// Gives the stack back.
    ///
    /// # Safety
    ///
    /// The caller owns the stack, nothing lives on it, and it is not used again.
    #[inline]
    pub(super) unsafe fn release(self) {
        // SAFETY: the caller gives the stack up, and only one of the two accepts it.
        unsafe {
            if !cache::push(self) {
                pool::give_back(self);
            }
        }
    }

    /// Notes that the running stack is nearly full, so that the cache keeps few of its kind.
    pub(super) fn note_deep_use() {
        if let Some(stack) = locate(pointer()) {
            // SAFETY: this code runs on that stack.
            let weight = &unsafe { stack.slot() }.weight;
            weight.set(weight.get().max(cache::DEEP));
        }
    }

    /// The lowest address of the stack, with its guard.
    ///
    /// # Safety
    ///
    /// The stack is in use.
    #[inline]
    pub(super) unsafe fn limit(self) -> usize {
        // SAFETY: the caller's promise.
        unsafe { self.slot() }.limit
    }

    /// Runs `f` on the corosensei stack behind this one, which knows what Windows needs.
    #[cfg(windows)]
    pub(super) fn with_native<T>(
        self,
        f: impl FnOnce(&mut corosensei::stack::DefaultStack) -> T,
    ) -> T {
        pool::with_slab(self.top(), |slab| f(slab.native())).expect("a stack lies in a slab")
    }

    #[inline]
    fn top(self) -> usize {
        self.0.addr().get()
    }

    /// # Safety
    ///
    /// The stack is in use or in the cache, for all of `'a`.
    #[inline]
    unsafe fn slot<'a>(self) -> &'a Slot {
        // SAFETY: a slot is written when its stack leaves the slab, and kept until it returns.
        unsafe { self.0.as_ref() }
    }
}
