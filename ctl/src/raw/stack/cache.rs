//! The thread's warm stacks: a list through their slots, with the last one used on top.

use std::cell::Cell;

use super::Stack;

/// The total weight that the cache holds. It bounds the memory of a thread at rest.
const BUDGET: usize = 256;

/// The weight of an ordinary stack, of which a page or two are resident.
pub(super) const SHALLOW: usize = 1;

/// The weight of a stack that once ran low, and so is mostly resident.
pub(super) const DEEP: usize = 16;

/// The weight of a stack of a special size, which is never cached.
pub(super) const LARGE: usize = usize::MAX;

struct Cache {
    top: Cell<Option<Stack>>,
    budget: Cell<usize>,
}

thread_local! {
    // Without a destructor, so that it is cheap to reach, and there until the thread is gone.
    static CACHE: Cache = const { Cache { top: Cell::new(None), budget: Cell::new(0) } };
}

#[inline]
pub(super) fn pop() -> Option<Stack> {
    CACHE.with(|cache| {
        let stack = cache.top.get()?;
        // SAFETY: the stack is in the cache.
        let slot = unsafe { stack.slot() };
        cache.top.set(slot.next.get());
        cache.budget.set(cache.budget.get() + slot.weight.get());
        Some(stack)
    })
}

/// Keeps `stack` if there is room for it, and says whether there was.
///
/// # Safety
///
/// As for [`Stack::release`].
#[inline]
pub(super) unsafe fn push(stack: Stack) -> bool {
    CACHE.with(|cache| {
        // SAFETY: the caller owns the stack.
        let slot = unsafe { stack.slot() };
        let Some(budget) = cache.budget.get().checked_sub(slot.weight.get()) else {
            return false;
        };
        cache.budget.set(budget);
        slot.next.set(cache.top.replace(Some(stack)));
        true
    })
}

/// Starts to keep stacks. The caller must [`close`] the cache when the thread ends.
pub(super) fn open() {
    CACHE.with(|cache| cache.budget.set(BUDGET));
}

/// Hands every stack to `give_back`, and keeps no more.
pub(super) fn close(give_back: impl FnMut(Stack)) {
    std::iter::from_fn(pop).for_each(give_back);
    CACHE.with(|cache| cache.budget.set(0));
}
