//! Address space for stacks, on Linux.

use std::io;
use std::ops::Range;
use std::ptr::{self, NonNull};

use corosensei::stack::valgrind::ValgrindStackRegistration;
use libc::{c_int, c_void};

#[cfg(test)]
use super::tests::{Backend, backend};

/// Makes pages fault without splitting their mapping. New in Linux 6.13.
const MADV_GUARD_INSTALL: c_int = 102;

/// Private memory, of which only the pages that are touched cost anything.
pub(super) struct Mapping {
    start: NonNull<u8>,
    len: usize,
    registrations: Vec<ValgrindStackRegistration>,
}

/// Whether stacks come from mappings. Only a test turns that off.
pub(super) fn is_enabled() -> bool {
    #[cfg(test)]
    if backend() == Backend::Native {
        return false;
    }
    true
}

pub(super) fn page_size() -> usize {
    // SAFETY: `sysconf` has no preconditions.
    unsafe { libc::sysconf(libc::_SC_PAGESIZE) as usize }
}

impl Mapping {
    pub(super) fn new(len: usize) -> io::Result<Self> {
        let protection = libc::PROT_READ | libc::PROT_WRITE;
        let flags = libc::MAP_PRIVATE | libc::MAP_ANONYMOUS | libc::MAP_NORESERVE | libc::MAP_STACK;
        // SAFETY: a new anonymous mapping, at a place of the kernel's choice, disturbs nothing.
        let start = unsafe { libc::mmap(ptr::null_mut(), len, protection, flags, -1, 0) };
        if start == libc::MAP_FAILED {
            return Err(io::Error::last_os_error());
        }
        // A huge page would make two whole stacks resident at the first touch.
        // SAFETY: the advice changes no contents. A kernel without huge pages refuses it.
        unsafe { libc::madvise(start, len, libc::MADV_NOHUGEPAGE) };
        Ok(Self {
            start: NonNull::new(start.cast()).expect("the kernel maps nothing at zero"),
            len,
            registrations: Vec::new(),
        })
    }

    pub(super) fn start(&self) -> NonNull<u8> {
        self.start
    }

    /// Turns the first page of `stack` into a guard, and tells valgrind that the range is a stack.
    ///
    /// # Safety
    ///
    /// Nothing lives in the range.
    pub(super) unsafe fn prepare_stack(&mut self, stack: Range<usize>) -> io::Result<()> {
        let (guard, page) = (self.address(&stack), page_size());
        let advice = MADV_GUARD_INSTALL;
        #[cfg(test)]
        let advice = if backend() == Backend::Protect {
            -1
        } else {
            advice
        };
        // SAFETY: the page is ours, and unused. `mprotect` costs two of the process's mappings.
        let guarded = unsafe {
            has_guard_regions() && libc::madvise(guard, page, advice) == 0
                || libc::mprotect(guard, page, libc::PROT_NONE) == 0
        };
        if !guarded {
            return Err(io::Error::last_os_error());
        }
        // valgrind's bounds are inclusive, and must not reach into the next stack.
        let registration = ValgrindStackRegistration::new(guard.cast(), stack.len() - 1);
        self.registrations.push(registration);
        Ok(())
    }

    /// Gives the memory of a range back to the system.
    ///
    /// # Safety
    ///
    /// Nothing lives in the range.
    pub(super) unsafe fn clear(&self, range: Range<usize>) {
        // SAFETY: the pages are ours, and unused. If this fails they only stay resident.
        unsafe { libc::madvise(self.address(&range), range.len(), libc::MADV_DONTNEED) };
    }

    fn address(&self, range: &Range<usize>) -> *mut c_void {
        assert!(range.start < range.end && range.end <= self.len);
        self.start.as_ptr().wrapping_add(range.start).cast()
    }
}

impl Drop for Mapping {
    fn drop(&mut self) {
        // SAFETY: the pool drops a slab only when nothing lives on it.
        if unsafe { libc::munmap(self.start.as_ptr().cast(), self.len) } != 0 {
            // Splitting a mapping fails at the limit on their number; the memory can still go.
            // SAFETY: as above.
            unsafe { self.clear(0..self.len) };
        }
    }
}

/// Whether success from `MADV_GUARD_INSTALL` can be believed. User-mode emulators accept any advice
/// and ignore it, which would leave stacks unguarded; a real kernel refuses what it does not know.
fn has_guard_regions() -> bool {
    static REFUSES_NONSENSE: std::sync::LazyLock<bool> = std::sync::LazyLock::new(|| {
        // SAFETY: the range is empty, and the advice means nothing.
        unsafe { libc::madvise(ptr::null_mut(), 0, -1) != 0 }
    });
    *REFUSES_NONSENSE
}
