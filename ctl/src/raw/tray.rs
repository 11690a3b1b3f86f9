//! A few bytes below a fiber's header, on which one value at a time changes sides: a coroutine's
//! argument on its way in, and any fiber's answer on its way out. They outlast the fiber's frames.
//!
//! A large value is boxed, so that a fiber always starts in the top page of its stack. On Windows
//! no other page is ready for use.

use std::ptr::NonNull;

use corosensei::stack::{STACK_ALIGNMENT, StackPointer};

use super::header::Header;

const LARGEST_INLINE: usize = 1024;

const fn is_inline<T>() -> bool {
    size_of::<T>() <= LARGEST_INLINE && align_of::<T>() <= STACK_ALIGNMENT
}

#[inline(always)]
fn place<T>(header: NonNull<Header>) -> NonNull<u8> {
    let size = const {
        let size = if is_inline::<T>() {
            size_of::<T>()
        } else {
            size_of::<Box<T>>()
        };
        size.next_multiple_of(STACK_ALIGNMENT)
    };
    // SAFETY: a stack is far larger than that.
    unsafe { header.cast::<u8>().sub(size) }
}

/// Where the frames of a fiber start, if its tray is to hold an `A` or an `R`.
#[inline(always)]
pub(super) fn base<A, R>(header: NonNull<Header>) -> StackPointer {
    place::<A>(header).min(place::<R>(header)).addr()
}

/// # Safety
///
/// The tray is empty, and was made for a `T`.
#[inline(always)]
pub(super) unsafe fn put<T>(header: NonNull<Header>, value: T) {
    // SAFETY: the place is aligned, and reserved for this.
    unsafe {
        if const { is_inline::<T>() } {
            place::<T>(header).cast().write(value);
        } else {
            place::<T>(header).cast().write(Box::new(value));
        }
    }
}

/// # Safety
///
/// A `T` was put there, and has not been taken.
#[inline(always)]
pub(super) unsafe fn take<T>(header: NonNull<Header>) -> T {
    // SAFETY: the caller's promise.
    unsafe {
        if const { is_inline::<T>() } {
            place::<T>(header).cast().read()
        } else {
            *place::<T>(header).cast::<Box<T>>().read()
        }
    }
}
