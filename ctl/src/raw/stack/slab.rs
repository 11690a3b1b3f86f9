//! One mapping, carved into stacks of one size.
//!
//! ```text
//! start                              start + stride
//!   | guard |   <- frames | Slot | ~ | guard |   <- frames | Slot | ~~ | ...
//! ```
//!
//! The gap `~` differs from one stack to the next. Without it the busy tops of all stacks would
//! share a few sets of the processor's cache.

use std::cell::Cell;
use std::io;
use std::ops::Range;
use std::ptr::{self, NonNull};

use corosensei::stack::{DefaultStack, Stack as _};

#[cfg(target_os = "linux")]
use super::mapping::{self, Mapping};
use super::{Slot, Stack, valgrind};

const GAP: usize = 256;
const GAPS: usize = 8;

pub(super) struct Slab {
    memory: Memory,
    start: NonNull<u8>,
    /// The size of a stack with its guard.
    stride: usize,
    /// The size of the guard.
    guard: usize,
    capacity: usize,
    /// How many stacks, from the lowest up, have their guard.
    carved: usize,
    /// The carved stacks that are not taken.
    vacant: Vec<usize>,
}

enum Memory {
    #[cfg(target_os = "linux")]
    Mapped(Mapping),
    /// A single stack that corosensei has mapped and guarded.
    Native(
        #[cfg_attr(not(windows), expect(dead_code, reason = "held to be dropped"))] DefaultStack,
    ),
}

impl Slab {
    /// Maps up to `stacks` stacks of `size` bytes.
    pub(super) fn new(size: usize, stacks: usize) -> io::Result<Self> {
        if size > isize::MAX as usize / 2 / stacks {
            return Err(io::Error::other("the size exceeds the address space"));
        }
        #[cfg(target_os = "linux")]
        if mapping::is_enabled() {
            let guard = mapping::page_size();
            let stride = size.next_multiple_of(guard) + guard;
            let mapping = Mapping::new(stride * stacks)?;
            let start = mapping.start();
            return Ok(Self::of(
                Memory::Mapped(mapping),
                start,
                stride,
                guard,
                stacks,
            ));
        }
        let native = DefaultStack::new(size)?;
        let start = NonNull::with_exposed_provenance(native.limit());
        let stride = native.base().get() - native.limit().get();
        Ok(Self::of(
            Memory::Native(native),
            start,
            stride,
            stride - size,
            1,
        ))
    }

    fn of(
        memory: Memory,
        start: NonNull<u8>,
        stride: usize,
        guard: usize,
        capacity: usize,
    ) -> Self {
        Self {
            memory,
            start,
            stride,
            guard,
            capacity,
            carved: 0,
            // In full now, so that giving a stack back cannot fail for want of memory.
            vacant: Vec::with_capacity(capacity),
        }
    }

    pub(super) fn start(&self) -> usize {
        self.start.addr().get()
    }

    pub(super) fn taken(&self) -> usize {
        self.carved - self.vacant.len()
    }

    pub(super) fn is_full(&self) -> bool {
        self.taken() == self.capacity
    }

    pub(super) fn contains(&self, address: usize) -> bool {
        address.wrapping_sub(self.start()) < self.stride * self.carved
    }

    /// The stack around an address that the slab contains, and the range that its frames may use.
    pub(super) fn stack_around(&self, address: usize) -> (Stack, Range<usize>) {
        let index = self.index(address);
        let stack = self.stack(index);
        (stack, self.limit(index) + self.guard..stack.top())
    }

    /// Takes a stack from a slab that is not full.
    pub(super) fn take(&mut self, weight: usize) -> io::Result<Stack> {
        assert!(!self.is_full());
        let index = match self.vacant.pop() {
            Some(index) => index,
            None => self.carve()?,
        };
        let stack = self.stack(index);
        valgrind::note_taken(self.limit(index) + self.guard..self.limit(index + 1));
        let slot = Slot {
            limit: self.limit(index),
            next: Cell::new(None),
            weight: Cell::new(weight),
        };
        // SAFETY: the place is aligned, and lies in a stack of this slab that nobody has taken.
        unsafe { ptr::write(stack.0.as_ptr(), slot) };
        Ok(stack)
    }

    /// # Safety
    ///
    /// As for [`Stack::release`], and the stack is from this slab.
    pub(super) unsafe fn give_back(&mut self, stack: Stack) {
        let index = self.index(stack.top());
        self.vacant.push(index);
        valgrind::note_given_back(self.limit(index) + self.guard..self.limit(index + 1));
        #[cfg(target_os = "linux")]
        if let Memory::Mapped(mapping) = &self.memory {
            // SAFETY: nothing lives on the stack.
            unsafe { mapping.clear(index * self.stride + self.guard..(index + 1) * self.stride) };
        }
    }

    #[cfg(windows)]
    pub(super) fn native(&mut self) -> &mut DefaultStack {
        let Memory::Native(native) = &mut self.memory;
        native
    }

    fn carve(&mut self) -> io::Result<usize> {
        let index = self.carved;
        match &mut self.memory {
            #[cfg(target_os = "linux")]
            // SAFETY: nothing lives on a stack that was never carved.
            Memory::Mapped(mapping) => unsafe {
                mapping.prepare_stack(index * self.stride..(index + 1) * self.stride)?;
            },
            Memory::Native(_) => {}
        }
        self.carved += 1;
        Ok(index)
    }

    fn index(&self, address: usize) -> usize {
        (address - self.start()) / self.stride
    }

    fn limit(&self, index: usize) -> usize {
        self.start() + index * self.stride
    }

    fn stack(&self, index: usize) -> Stack {
        assert!(index < self.capacity);
        let offset = (index + 1) * self.stride - index % GAPS * GAP - size_of::<Slot>();
        // SAFETY: the offset lies within the stack of that index.
        Stack(unsafe { self.start.add(offset) }.cast())
    }
}
