//! The place of a fiber's answer: a few bytes below its header, which outlast its frames.
//!
//! A large answer is boxed, so that a fiber always starts in the top page of its stack. On Windows
//! no other page is ready for use.

use std::ptr::NonNull;

use corosensei::stack::{STACK_ALIGNMENT, StackPointer};

use super::Header;

const LARGEST_INLINE: usize = 1024;

const fn is_inline<R>() -> bool {
    size_of::<R>() <= LARGEST_INLINE && align_of::<R>() <= STACK_ALIGNMENT
}

#[inline(always)]
fn place<R>(header: NonNull<Header>) -> NonNull<u8> {
    let size = const {
        let size = if is_inline::<R>() {
            size_of::<R>()
        } else {
            size_of::<Box<R>>()
        };
        size.next_multiple_of(STACK_ALIGNMENT)
    };
    // SAFETY: a stack is far larger than that.
    unsafe { header.cast::<u8>().sub(size) }
}

/// Where the frames of a fiber that answers `R` start.
#[inline(always)]
pub(super) fn base<R>(header: NonNull<Header>) -> StackPointer {
    place::<R>(header).addr()
}

/// # Safety
///
/// The fiber answers `R`, and is about to end.
#[inline(always)]
pub(super) unsafe fn put<R>(header: NonNull<Header>, answer: R) {
    // SAFETY: the place is aligned, and reserved for this.
    unsafe {
        if const { is_inline::<R>() } {
            place::<R>(header).cast().write(answer);
        } else {
            place::<R>(header).cast().write(Box::new(answer));
        }
    }
}

/// # Safety
///
/// An `R` was put there, and has not been taken.
#[inline(always)]
pub(super) unsafe fn take<R>(header: NonNull<Header>) -> R {
    // SAFETY: the caller's promise.
    unsafe {
        if const { is_inline::<R>() } {
            place::<R>(header).cast().read()
        } else {
            *place::<R>(header).cast::<Box<R>>().read()
        }
    }
}
