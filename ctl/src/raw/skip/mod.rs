//! Proves that unwinding some frames would run no code, so that a discard can skip them.
//!
//! The unwinder runs code in a frame only through a *landing pad*, which the frame's tables name for
//! each call in progress. This module walks the frames as the unwinder would, from a cache of what
//! the tables say, and looks for one:
//!
//! ```text
//!   root ->  +----------------+
//!            | return address |
//!            | ...            |  a Step says where this frame ends, or that it needs the unwinder
//!     sp ->  +----------------+
//!            | return address |  the key of that Step
//! ```
//!
//! # Invariants
//!
//! 1. **In doubt, unwind.** A frame is skipped only if every table that describes it was understood.
//! 2. **Only our own object.** Its code stays mapped for as long as the cache does, and is linked
//!    against our panic runtime. Another library's frames are always unwound.
//! 3. **Unwinding works.** Under `panic = "abort"` destructors have no landing pads, so this module
//!    is not built. Since the final link may still choose that, nothing is skipped until one discard
//!    has really unwound.
//! 4. The walk reads only between its own stack pointer and `root`, on one stack.

mod cache;
mod tables;
#[cfg(test)]
mod tests;

use std::ptr;
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};

const WORD: usize = size_of::<usize>();

static CAN_UNWIND: AtomicBool = AtomicBool::new(false);

/// Notes that a discard has unwound its frames (invariant 3).
#[inline]
pub(super) fn note_unwound() {
    if !CAN_UNWIND.load(Relaxed) {
        CAN_UNWIND.store(true, Relaxed);
    }
}

/// How to get past a frame that has no landing pad.
#[derive(Clone, Copy, PartialEq, Eq, Debug)]
struct Step {
    /// How many words above its base the frame ends. Not zero.
    size: u16,
    /// Whether that base is `rbp`, rather than `rsp`.
    is_based_on_bp: bool,
    /// How many words below its end the frame has saved `rbp`. Zero if it leaves `rbp` alone.
    saved_bp: u8,
}

/// Whether no frame has a landing pad, from the caller's up to the one whose stack pointer is `root`.
///
/// To the compiler this call may unwind, so it gets a pad if the caller has anything to drop.
///
/// # Safety
///
/// `root` is the stack pointer of a frame on the stack that starts at `limit`.
#[unsafe(naked)]
pub(super) unsafe extern "sysv64-unwind" fn is_clear_to(root: usize, limit: usize) -> bool {
    std::arch::naked_asm!(
        ".cfi_startproc",
        "lea rdx, [rsp + 8]",
        "mov rcx, rbp",
        "jmp {walk}",
        ".cfi_endproc",
        walk = sym walk,
    )
}

/// # Safety
///
/// As for [`is_clear_to`], and `sp` and `bp` are the registers of its caller.
unsafe extern "sysv64" fn walk(root: usize, limit: usize, mut sp: usize, mut bp: usize) -> bool {
    #[cfg(test)]
    if !tests::is_enabled() {
        return false;
    }
    if !(limit..root).contains(&sp) || !CAN_UNWIND.load(Relaxed) {
        return false;
    }
    let Some(object) = tables::Object::ours() else {
        return false;
    };
    // SAFETY: invariant 4, and the tables say that a register was saved at each place that is read.
    let read = |address: usize| unsafe { ptr::with_exposed_provenance::<usize>(address).read() };
    let mut return_address = read(sp - WORD);
    let mut known: (usize, Option<Step>) = (0, None);
    loop {
        if known.0 != return_address {
            known = (return_address, cache::step(object, return_address));
        }
        let Some(step) = known.1 else {
            return false;
        };
        let (size, saved) = (
            usize::from(step.size) * WORD,
            usize::from(step.saved_bp) * WORD,
        );
        let mut end = if step.is_based_on_bp { bp } else { sp }.wrapping_add(size);
        if end > root || end < sp + saved.max(WORD) || !end.is_multiple_of(WORD) {
            return false;
        }
        // A recursion repeats one return address at one stride, so no read waits for another.
        let repeats = |end: usize| read(end - WORD) == return_address;
        if !step.is_based_on_bp {
            while end + 4 * size < root && (0..4).all(|frames| repeats(end + frames * size)) {
                end += 4 * size;
            }
        }
        if end == root {
            #[cfg(test)]
            tests::note_skip();
            return true;
        }
        if saved != 0 {
            bp = read(end - saved);
        }
        (sp, return_address) = (end, read(end - WORD));
    }
}
