//! The stacks that were used last: a short list through their slots, with the latest on top.

use std::cell::Cell;

use super::slab::Stack;

/// Nothing is known of how deep these have run, so this is also the most MiB that they can hold.
const MOST: usize = 16;

#[derive(Default)]
pub(super) struct Hot {
    top: Cell<Option<Stack>>,
    count: Cell<usize>,
}

impl Hot {
    #[inline(always)]
    pub(super) fn pop(&self) -> Option<Stack> {
        let stack = self.top.get()?;
        // SAFETY: the stack is hot.
        self.top.set(unsafe { stack.slot() }.next.get());
        self.count.set(self.count.get() - 1);
        Some(stack)
    }

    /// Takes them all, the oldest first.
    pub(super) fn drain(&self) -> impl Iterator<Item = Stack> + use<> {
        let latest_first: [Option<Stack>; MOST] = std::array::from_fn(|_| self.pop());
        latest_first.into_iter().rev().flatten()
    }

    /// Keeps `stack` if it can, and says whether it has.
    ///
    /// # Safety
    ///
    /// As for [`Stack::release`].
    #[inline(always)]
    pub(super) unsafe fn push(&self, stack: Stack) -> bool {
        // SAFETY: the caller owns the stack.
        let slot = unsafe { stack.slot() };
        let has_room = self.count.get() < MOST && slot.is_reusable;
        if has_room {
            self.count.set(self.count.get() + 1);
            slot.next.set(self.top.replace(Some(stack)));
        }
        has_room
    }
}
