//! Moving a call to another stack.

use super::delimit::{delimit, extend, extend_if_possible};
use super::stack;

/// Runs `f`, on a fresh stack if this one runs low.
///
/// Wrap the recursive call of a deep recursion in it. `f` starts with at least 256 KiB of room, and
/// while there is that much, `grow` costs a comparison. It works on a thread's own stack too, and
/// `f` may shift or yield across it.
///
/// ```
/// fn depth(n: u32) -> u32 {
///     if n == 0 { 0 } else { 1 + ctl::grow(|| depth(n - 1)) }
/// }
/// assert_eq!(depth(1_000_000), 1_000_000);
/// ```
///
/// Use this instead of the `stacker` crate, which misjudges the stack of a continuation.
///
/// # Panics
///
/// If the system cannot map another stack.
#[doc(alias("maybe_grow", "stacker"))]
#[inline]
pub fn grow<T>(f: impl FnOnce() -> T) -> T {
    if stack::has_room() { f() } else { extend(f) }
}

/// Runs `f` on a stack with at least `bytes` of room.
///
/// Use it for code that needs more than the 1 MiB of a continuation, and cannot call [`grow`]. A
/// larger stack is mapped for each call, and only the part that is touched takes memory. `f` may
/// shift or yield across it.
///
/// ```
/// let sum = ctl::reset(|_| {
///     ctl::on_stack(64 << 20, || {
///         let table = [1_u8; 4 << 20];
///         table.iter().map(|&n| usize::from(n)).sum::<usize>()
///     })
/// });
/// assert_eq!(sum, 4 << 20);
/// ```
///
/// # Panics
///
/// If the system cannot map a stack of that size.
pub fn on_stack<T>(bytes: usize, f: impl FnOnce() -> T) -> T {
    // SAFETY: nobody gets the delimiter.
    unsafe { delimit(bytes, |_| f()) }
}

/// Like [`grow`], but it stays on this stack if the system has no other to give.
#[inline]
pub(crate) fn grow_if_possible<T>(f: impl FnOnce() -> T) -> T {
    if stack::has_room() {
        f()
    } else {
        extend_if_possible(f)
    }
}
