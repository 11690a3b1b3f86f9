//! One mapping, carved into stacks of one size.
//!
//! ```text
//! start                              start + stride
//!   | guard |   <- frames | Slot | ~ | guard |   <- frames | Slot | ~~ | ...
//! ```
//!
//! The gap `~` differs from one stack to the next. Without it the busy tops of all stacks would
//! share a few sets of the processor's cache.

use std::cell::{Cell, RefCell};
use std::io;
use std::ops::Range;
use std::ptr::NonNull;

use super::memory::Memory;
use super::valgrind;

/// The size of a pooled stack, without its guard.
pub(super) const SIZE: usize = 1 << 20;

/// The most that bookkeeping and alignment take from the top of a stack.
pub(super) const OVERHEAD: usize = 4 << 10;

const GAP: usize = 256;
const GAPS: usize = 8;

/// The address of a mapped stack. Ownership is the caller's to track.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(in crate::raw) struct Stack(pub(in crate::raw) NonNull<Slot>);

/// The pool's record of a stack, at its very top.
#[repr(C, align(16))]
pub(in crate::raw) struct Slot {
    /// The lowest address of the stack, with its guard.
    limit: usize,
    slab: NonNull<Slab>,
    /// The next hot stack, while this one is hot.
    pub(super) next: Cell<Option<Stack>>,
    /// The epoch in which it has left the reserve.
    pub(super) epoch: Cell<u64>,
    /// Whether it may be hot or warm. One of a special size may not.
    pub(super) is_reusable: bool,
}

pub(super) struct Slab {
    memory: Memory,
    is_pooled: bool,
    /// How many stacks, from the lowest up, have their guard.
    carved: Cell<usize>,
    /// The carved stacks that are cold.
    cold: RefCell<Vec<usize>>,
    /// How many stacks are in use or hot.
    busy: Cell<usize>,
}

impl Stack {
    /// The lowest address of the stack, with its guard.
    ///
    /// # Safety
    ///
    /// The stack is in use.
    #[inline]
    pub(in crate::raw) unsafe fn limit(self) -> usize {
        // SAFETY: the caller's promise.
        unsafe { self.slot() }.limit
    }

    /// The corosensei stack behind this one, which knows what Windows needs.
    ///
    /// # Safety
    ///
    /// The stack is in use for all of `'a`.
    #[cfg(windows)]
    #[inline]
    pub(in crate::raw) unsafe fn native<'a>(self) -> &'a RefCell<corosensei::stack::DefaultStack> {
        // SAFETY: the caller's promise.
        &unsafe { self.slot() }.slab().memory.native
    }

    #[inline]
    pub(super) fn top(self) -> usize {
        self.0.addr().get()
    }

    /// # Safety
    ///
    /// The stack is not cold, for all of `'a`.
    #[inline]
    pub(super) unsafe fn slot<'a>(self) -> &'a Slot {
        // SAFETY: invariant 1.
        unsafe { self.0.as_ref() }
    }
}

impl Slot {
    #[inline]
    pub(super) fn slab(&self) -> &Slab {
        // SAFETY: invariant 1.
        unsafe { self.slab.as_ref() }
    }
}

impl Slab {
    /// Maps up to `stacks` stacks of `size` bytes.
    pub(super) fn new(size: usize, stacks: usize) -> io::Result<Self> {
        if size > isize::MAX as usize / 2 / stacks {
            return Err(io::Error::other("the size exceeds the address space"));
        }
        let memory = Memory::new(size, stacks)?;
        // In full now, so that giving a stack back cannot fail for want of memory.
        let cold = RefCell::new(Vec::with_capacity(memory.stacks));
        Ok(Self {
            memory,
            is_pooled: size == SIZE,
            carved: Cell::new(0),
            cold,
            busy: Cell::new(0),
        })
    }

    pub(super) fn start(&self) -> usize {
        self.memory.start.addr().get()
    }

    pub(super) fn capacity(&self) -> usize {
        self.memory.stacks
    }

    pub(super) fn is_idle(&self) -> bool {
        self.busy.get() == 0
    }

    pub(super) fn has_cold(&self) -> bool {
        self.carved.get() - self.cold.borrow().len() < self.capacity()
    }

    /// Whether it may have a warm stack, if it is idle.
    pub(super) fn has_warm(&self) -> bool {
        self.is_pooled && self.carved.get() > self.cold.borrow().len()
    }

    /// Counts one more stack as busy, and says whether the slab was idle.
    pub(super) fn enter(&self) -> bool {
        let was_idle = self.busy.replace(self.busy.get() + 1) == 0;
        if was_idle {
            self.memory.end_idling();
        }
        was_idle
    }

    /// Counts one stack fewer as busy, and says whether the slab is now idle.
    pub(super) fn leave(&self) -> bool {
        self.busy.replace(self.busy.get() - 1) == 1
    }

    /// Whether the system can spare what this slab takes, now that it is idle.
    pub(super) fn may_idle(&self) -> bool {
        self.memory.begin_idling()
    }

    pub(super) fn contains(&self, address: usize) -> bool {
        address.wrapping_sub(self.start()) < self.memory.stride * self.carved.get()
    }

    /// The stack around `address`, and the range that its frames may use.
    pub(super) fn stack_around(&self, address: usize) -> Option<(Stack, Range<usize>)> {
        let index = self.contains(address).then(|| self.index(address))?;
        let stack = self.stack(index);
        Some((stack, self.usable(index).start..stack.top()))
    }

    /// Takes a cold stack. The slab has one, and does not move from now on.
    pub(super) fn take(&self, may_reuse: bool) -> io::Result<Stack> {
        let cold = self.cold.borrow_mut().pop();
        let index = cold.map_or_else(|| self.carve(), Ok)?;
        let stack = self.stack(index);
        valgrind::note_taken(self.usable(index));
        let slot = Slot {
            limit: self.usable(index).start - self.memory.guard,
            slab: NonNull::from(self),
            next: Cell::new(None),
            epoch: Cell::new(0),
            is_reusable: self.is_pooled && may_reuse,
        };
        // SAFETY: the place is aligned, and lies in a stack of this slab that nobody has taken.
        unsafe { stack.0.write(slot) };
        Ok(stack)
    }

    /// Gives back all of a stack's pages but the top one.
    ///
    /// # Safety
    ///
    /// The stack is from this slab, and nothing lives on it.
    pub(super) unsafe fn trim(&self, stack: Stack) {
        let Range { start, end } = self.usable(self.index(stack.top()));
        // SAFETY: the caller's promise, and the slot lies in the top page.
        unsafe { self.memory.clear(start..end - super::memory::page_size()) };
    }

    /// Makes a stack cold.
    ///
    /// # Safety
    ///
    /// As for [`Stack::release`], and the stack is from this slab.
    pub(super) unsafe fn clear(&self, stack: Stack) {
        let index = self.index(stack.top());
        self.cold.borrow_mut().push(index);
        // SAFETY: nothing lives on the stack.
        unsafe { self.memory.clear(self.usable(index)) };
        valgrind::note_given_back(self.usable(index));
    }

    fn carve(&self) -> io::Result<usize> {
        let index = self.carved.get();
        assert!(index < self.capacity());
        // SAFETY: nothing lives on a stack that was never carved.
        unsafe { self.memory.prepare(self.usable(index))? };
        self.carved.set(index + 1);
        Ok(index)
    }

    fn index(&self, address: usize) -> usize {
        (address - self.start()) / self.memory.stride
    }

    /// The addresses of a stack, without its guard.
    fn usable(&self, index: usize) -> Range<usize> {
        let limit = self.start() + index * self.memory.stride;
        limit + self.memory.guard..limit + self.memory.stride
    }

    fn stack(&self, index: usize) -> Stack {
        let top = self.usable(index).end - index % GAPS * GAP - size_of::<Slot>();
        // SAFETY: the index is that of a carved stack, within which the offset lies.
        Stack(unsafe { self.memory.start.add(top - self.start()) }.cast())
    }
}
