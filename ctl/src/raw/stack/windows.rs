//! Address space for stacks, on Windows, where corosensei reserves and guards each one.
//!
//! The system commits a stack's pages as it grows, so every compiler there probes large frames, and
//! none can step over the guard. It also records how deep the stack has run. One that has run deep is
//! given back whole once it is no longer hot, and so none needs trimming.

use std::cell::RefCell;
use std::io;
use std::ops::Range;
use std::ptr::NonNull;

use corosensei::stack::{DefaultStack, Stack as _};

/// The most that an idle stack may have committed, beside its guard pages.
const SHALLOW: usize = 32 << 10;

pub(super) struct Memory {
    pub(super) start: NonNull<u8>,
    pub(super) stacks: usize,
    /// The size of the stack with its guard.
    pub(super) stride: usize,
    pub(super) guard: usize,
    pub(super) native: RefCell<DefaultStack>,
}

impl Memory {
    /// Maps one stack, however many are wanted.
    pub(super) fn new(size: usize, _stacks: usize) -> io::Result<Self> {
        let native = DefaultStack::new(size)?;
        let start = std::ptr::with_exposed_provenance_mut(native.limit().get());
        let stride = native.base().get() - native.limit().get();
        Ok(Self {
            start: NonNull::new(start).expect("a stack's limit is not zero"),
            stacks: 1,
            stride,
            guard: stride - size,
            native: RefCell::new(native),
        })
    }

    pub(super) unsafe fn prepare(&self, _stack: Range<usize>) -> io::Result<()> {
        Ok(())
    }

    pub(super) unsafe fn clear(&self, _pages: Range<usize>) {}

    /// Says whether this memory may stay mapped with no stack in use.
    pub(super) fn begin_idling(&self) -> bool {
        let fields = self.native.borrow().teb_fields();
        fields.StackBase - fields.StackLimit <= SHALLOW
    }

    pub(super) fn end_idling(&self) {}
}

pub(super) fn page_size() -> usize {
    4 << 10
}

pub(super) fn bytes_faulted_in() -> Option<u64> {
    None
}

pub(super) fn address_limit() -> usize {
    usize::MAX
}
