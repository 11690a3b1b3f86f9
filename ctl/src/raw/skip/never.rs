//! Stands in for the walk of the unwind tables, where there is none: every frame is unwound.

#[inline(always)]
pub(super) unsafe fn is_clear_to(_root: usize, _limit: usize) -> bool {
    false
}

#[inline(always)]
pub(super) fn note_unwound() {}
