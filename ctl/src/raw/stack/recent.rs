//! A small table of the stacks that recent stack pointers lay on.
//!
//! An entry states a fact about the address space, so it holds until a slab is mapped or unmapped.
//! On Windows one may also describe another library's fiber, and outlast it. `grow` may then
//! misjudge the room on a stack that takes its place, whose guard still holds.
//! Nothing is lost if the system makes the table anew.

use std::cell::Cell;
use std::ops::Range;

use super::slab::{SIZE, Stack};

const ENTRIES: usize = 64;

/// The addresses that frames may use on one stack.
#[derive(Clone, Copy)]
pub(super) struct Extent {
    pub(super) low: usize,
    pub(super) len: usize,
    /// `None` for a stack that is not from the pool.
    pub(super) stack: Option<Stack>,
}

thread_local! {
    static RECENT: [Cell<Extent>; ENTRIES] = const { [const { Cell::new(Extent::UNKNOWN) }; ENTRIES] };
}

/// The entry that would hold `pointer`. It may be that of another stack.
#[inline]
pub(super) fn get(pointer: usize) -> Extent {
    RECENT.with(|recent| recent[pointer / SIZE % ENTRIES].get())
}

pub(super) fn set(pointer: usize, extent: Extent) {
    RECENT.with(|recent| recent[pointer / SIZE % ENTRIES].set(extent));
}

pub(super) fn forget() {
    RECENT.with(|recent| recent.iter().for_each(|entry| entry.set(Extent::UNKNOWN)));
}

impl Extent {
    pub(super) const UNKNOWN: Self = Self::new(0..0, None);

    pub(super) const fn new(range: Range<usize>, stack: Option<Stack>) -> Self {
        Self {
            low: range.start,
            len: range.end - range.start,
            stack,
        }
    }

    #[inline]
    pub(super) fn contains(self, pointer: usize) -> bool {
        pointer.wrapping_sub(self.low) < self.len
    }
}
