//! From a stack pointer to its stack.
//!
//! The pool knows the answer, and a small table in front of it remembers recent ones. An entry
//! states a fact about the address space, so it holds until a slab is unmapped.

use std::cell::{Cell, OnceCell};
use std::ops::Range;

use super::{RED_ZONE, SIZE, Stack, pool};

const ENTRIES: usize = 64;

/// The addresses that frames may use on one stack.
#[derive(Clone, Copy)]
struct Extent {
    low: usize,
    len: usize,
    /// `None` for a stack that is not from the pool.
    stack: Option<Stack>,
}

thread_local! {
    static RECENT: [Cell<Extent>; ENTRIES] = const { [const { Cell::new(Extent::UNKNOWN) }; ENTRIES] };
    static OWN: OnceCell<Extent> = const { OnceCell::new() };
}

/// The stack pointer of the calling frame.
#[inline(always)]
pub(in crate::raw) fn pointer() -> usize {
    cfg_select! {
        any(target_arch = "x86_64", target_arch = "aarch64") => {
            let pointer: usize;
            // SAFETY: this only reads a register.
            unsafe {
                #[cfg(target_arch = "x86_64")]
                std::arch::asm!("mov {}, rsp", out(reg) pointer, options(nomem, nostack, preserves_flags));
                #[cfg(target_arch = "aarch64")]
                std::arch::asm!("mov {}, sp", out(reg) pointer, options(nomem, nostack, preserves_flags));
            }
            pointer
        }
        // The address of a local is the last resort: a sanitizer may put locals on the heap.
        _ => {
            let local: usize = 0;
            (&raw const local).addr()
        }
    }
}

/// The pooled stack that `pointer` lies on: `None` on the thread's own, or on another library's.
#[inline]
pub(in crate::raw) fn locate(pointer: usize) -> Option<Stack> {
    let recent = entry(pointer, Cell::get);
    if recent.contains(pointer) {
        recent.stack
    } else {
        search(pointer).stack
    }
}

/// Whether more than the red zone is known to be left of the running stack.
#[inline]
pub(in crate::raw) fn has_room() -> bool {
    #[cold]
    fn has_room_after_search(pointer: usize) -> bool {
        search(pointer).has_room(pointer)
    }
    let pointer = pointer();
    entry(pointer, Cell::get).has_room(pointer) || has_room_after_search(pointer)
}

/// Empties the table, before a slab is unmapped.
pub(super) fn forget() {
    RECENT.with(|recent| recent.iter().for_each(|entry| entry.set(Extent::UNKNOWN)));
}

#[inline]
fn entry<T>(pointer: usize, f: impl FnOnce(&Cell<Extent>) -> T) -> T {
    RECENT.with(|recent| f(&recent[pointer / SIZE % ENTRIES]))
}

#[cold]
fn search(pointer: usize) -> Extent {
    let extent = match pool::with_slab(pointer, |slab| slab.stack_around(pointer)) {
        Some((stack, range)) => Extent::new(range, Some(stack)),
        None => OWN.with(|own| *own.get_or_init(|| Extent::new(own_stack().unwrap_or(0..0), None))),
    };
    if !extent.contains(pointer) {
        return Extent::UNKNOWN;
    }
    entry(pointer, |entry| entry.set(extent));
    extent
}

impl Extent {
    const UNKNOWN: Self = Self::new(0..0, None);

    const fn new(range: Range<usize>, stack: Option<Stack>) -> Self {
        Self {
            low: range.start,
            len: range.end - range.start,
            stack,
        }
    }

    #[inline]
    fn contains(self, pointer: usize) -> bool {
        pointer.wrapping_sub(self.low) < self.len
    }

    #[inline]
    fn has_room(self, pointer: usize) -> bool {
        (RED_ZONE..self.len).contains(&pointer.wrapping_sub(self.low))
    }
}

/// The part of the thread's own stack that can be counted on. Where the system does not say, the
/// stack counts as low, and whatever needs room moves to a pooled one.
fn own_stack() -> Option<Range<usize>> {
    /// A main thread without a limit reports all the free space below it, which others may take.
    const MOST: usize = 64 << 20;
    let (top, size): (usize, usize) = cfg_select! {
        target_os = "linux" => {{
            let mut attributes = std::mem::MaybeUninit::uninit();
            let (mut low, mut size) = (std::ptr::null_mut(), 0);
            // SAFETY: the attributes are read and destroyed only once they are initialised.
            unsafe {
                if libc::pthread_getattr_np(libc::pthread_self(), attributes.as_mut_ptr()) != 0 {
                    return None;
                }
                libc::pthread_attr_getstack(attributes.as_ptr(), &mut low, &mut size);
                libc::pthread_attr_destroy(attributes.as_mut_ptr());
            }
            (low.addr() + size, size)
        }}
        target_os = "macos" => {{
            // SAFETY: these only read the record of the running thread.
            unsafe {
                let thread = libc::pthread_self();
                (libc::pthread_get_stackaddr_np(thread).addr(), libc::pthread_get_stacksize_np(thread))
            }
        }}
        _ => { (0, 0) }
    };
    (size > 0).then(|| top - size.min(MOST)..top)
}
