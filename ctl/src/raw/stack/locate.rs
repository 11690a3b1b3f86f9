//! From a stack pointer to its stack, and to the room that is left there.

use super::own;
use super::pool::POOL;
use super::recent::{self, Extent};
use super::slab::Stack;
use crate::raw::local::Lasting;

/// A stack runs low when less than this is left.
pub(in crate::raw) const RED_ZONE: usize = 256 << 10;

/// The stack pointer of the calling frame.
#[cfg(any(target_arch = "x86_64", target_arch = "aarch64"))]
#[inline(always)]
pub(in crate::raw) fn pointer() -> usize {
    let pointer: usize;
    // SAFETY: this only reads a register.
    unsafe {
        #[cfg(target_arch = "x86_64")]
        std::arch::asm!("mov {:r}, rsp", out(reg) pointer, options(nomem, nostack, preserves_flags));
        #[cfg(target_arch = "aarch64")]
        std::arch::asm!("mov {:x}, sp", out(reg) pointer, options(nomem, nostack, preserves_flags));
    }
    pointer
}

/// The address of a local is the last resort: a sanitizer may put locals on the heap.
#[cfg(not(any(target_arch = "x86_64", target_arch = "aarch64")))]
#[inline(always)]
pub(in crate::raw) fn pointer() -> usize {
    let local: usize = 0;
    (&raw const local).addr()
}

/// The pooled stack that `pointer` lies on: `None` on the thread's own, or on another library's.
#[inline]
pub(in crate::raw) fn locate(pointer: usize) -> Option<Stack> {
    let recent = recent::get(pointer);
    if recent.contains(pointer) {
        recent.stack
    } else {
        search(pointer).stack
    }
}

/// Whether more than the red zone is known to be left of the running stack.
#[inline]
pub(in crate::raw) fn has_room() -> bool {
    #[inline]
    fn is_roomy(extent: Extent, pointer: usize) -> bool {
        (RED_ZONE..extent.len).contains(&pointer.wrapping_sub(extent.low))
    }
    #[cold]
    fn has_room_after_search(pointer: usize) -> bool {
        is_roomy(search(pointer), pointer)
    }
    let pointer = pointer();
    is_roomy(recent::get(pointer), pointer) || has_room_after_search(pointer)
}

#[cold]
fn search(pointer: usize) -> Extent {
    let extent = match Lasting::with(&POOL, |pool| pool.reserve.borrow().stack_around(pointer)) {
        Some((stack, range)) => Extent::new(range, Some(stack)),
        None => Extent::new(own::stack().unwrap_or(0..0), None),
    };
    if !extent.contains(pointer) {
        return Extent::UNKNOWN;
    }
    recent::set(pointer, extent);
    extent
}
