//! Address space for stacks, on Unix.

use std::cell::{Cell, RefCell};
use std::ops::Range;
use std::ptr::{self, NonNull};
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};
use std::{io, mem};

use corosensei::stack::valgrind::ValgrindStackRegistration;
use libc::{c_int, c_void};

/// C is built without stack probes, so a frame of its can step over a guard that is smaller.
pub(super) const GUARD: usize = 64 << 10;

const IS_LINUX: bool = cfg!(any(target_os = "linux", target_os = "android"));

#[cfg(any(target_os = "linux", target_os = "android"))]
const FOR_A_STACK: c_int = libc::MAP_STACK | libc::MAP_NORESERVE;
#[cfg(target_os = "openbsd")]
const FOR_A_STACK: c_int = libc::MAP_STACK;
#[cfg(not(any(target_os = "linux", target_os = "android", target_os = "openbsd")))]
const FOR_A_STACK: c_int = 0;

/// Linux allows a process 65,530 mappings. The idle slabs of all threads may take this many.
const MOST_IDLE_MAPPINGS: usize = 16_384;
static IDLE_MAPPINGS: AtomicUsize = AtomicUsize::new(0);

/// Private memory for some stacks, of which only the pages that are touched cost anything.
pub(super) struct Memory {
    pub(super) start: NonNull<u8>,
    pub(super) stacks: usize,
    /// The size of a stack with its guard.
    pub(super) stride: usize,
    pub(super) guard: usize,
    /// How many mappings its guards have split off, and how many of those count as idle.
    mappings: Cell<usize>,
    idle_mappings: Cell<usize>,
    registrations: RefCell<Vec<ValgrindStackRegistration>>,
}

impl Memory {
    pub(super) fn new(size: usize, stacks: usize) -> io::Result<Self> {
        let guard = GUARD.next_multiple_of(page_size());
        let stride = size.next_multiple_of(page_size()) + guard;
        // SAFETY: a new mapping, at a place of the kernel's choice, disturbs nothing.
        let start = unsafe { map(ptr::null_mut(), stride * stacks, 0)? };
        Ok(Self {
            start,
            stacks,
            stride,
            guard,
            mappings: Cell::new(0),
            idle_mappings: Cell::new(0),
            registrations: RefCell::default(),
        })
    }

    /// Puts a guard below `stack`, and tells valgrind that it is one.
    ///
    /// # Safety
    ///
    /// These are the addresses of one of the stacks, without its guard, and nothing lives there.
    pub(super) unsafe fn prepare(&self, stack: Range<usize>) -> io::Result<()> {
        let guard = self.pointer(stack.start - self.guard);
        // SAFETY: the pages are ours, and unused.
        unsafe {
            if !install_guard_region(guard, self.guard) {
                if libc::mprotect(guard, self.guard, libc::PROT_NONE) != 0 {
                    return Err(io::Error::last_os_error());
                }
                self.mappings.set(self.mappings.get() + 2);
            }
        }
        // valgrind's bounds are inclusive, and must not reach into the next stack.
        let registration = ValgrindStackRegistration::new(guard.cast(), self.stride - 1);
        self.registrations.borrow_mut().push(registration);
        Ok(())
    }

    /// Gives whole pages back to the system. If that fails, they only stay resident.
    ///
    /// # Safety
    ///
    /// The range lies in this memory, and nothing lives there.
    pub(super) unsafe fn clear(&self, pages: Range<usize>) {
        let start = self.pointer(pages.start);
        // SAFETY: the pages are ours, and unused. Other systems take the advice for a mere hint.
        unsafe {
            if IS_LINUX {
                libc::madvise(start, pages.len(), libc::MADV_DONTNEED);
            } else if map(start, pages.len(), libc::MAP_FIXED).is_err() {
                crate::raw::fatal("the system has failed to renew the pages of a stack");
            }
        }
    }

    /// Says whether this memory may stay mapped with no stack in use.
    pub(super) fn begin_idling(&self) -> bool {
        let count = if IS_LINUX { self.mappings.get() } else { 0 };
        self.idle_mappings.set(count);
        count == 0 || IDLE_MAPPINGS.fetch_add(count, Relaxed) + count <= MOST_IDLE_MAPPINGS
    }

    pub(super) fn end_idling(&self) {
        if self.idle_mappings.get() > 0 {
            IDLE_MAPPINGS.fetch_sub(self.idle_mappings.take(), Relaxed);
        }
    }

    fn pointer(&self, address: usize) -> *mut c_void {
        self.start.as_ptr().with_addr(address).cast()
    }
}

impl Drop for Memory {
    fn drop(&mut self) {
        self.end_idling();
        let (start, length) = (self.start.addr().get(), self.stride * self.stacks);
        // SAFETY: nothing lives on memory that is dropped (invariant 2).
        unsafe {
            // Splitting a mapping fails at the limit on their number. The pages can still go.
            if libc::munmap(self.pointer(start), length) != 0 && IS_LINUX {
                self.clear(start..start + length);
            }
        }
    }
}

/// # Safety
///
/// With `MAP_FIXED`, the range is the caller's, and nothing lives there.
unsafe fn map(at: *mut c_void, length: usize, flags: c_int) -> io::Result<NonNull<u8>> {
    let protection = libc::PROT_READ | libc::PROT_WRITE;
    let flags = flags | libc::MAP_PRIVATE | libc::MAP_ANON | FOR_A_STACK;
    // SAFETY: the caller's promise.
    let start = unsafe { libc::mmap(at, length, protection, flags, -1, 0) };
    if start == libc::MAP_FAILED {
        return Err(io::Error::last_os_error());
    }
    // A huge page would make two whole stacks resident at the first touch.
    // SAFETY: the advice changes no contents. A kernel without huge pages refuses it.
    #[cfg(any(target_os = "linux", target_os = "android"))]
    unsafe {
        libc::madvise(start, length, libc::MADV_NOHUGEPAGE)
    };
    NonNull::new(start.cast()).ok_or_else(|| io::Error::other("a mapping at address zero"))
}

/// Makes pages fault without splitting their mapping, as Linux can from 6.13 on.
///
/// # Safety
///
/// The pages are the caller's, and unused.
unsafe fn install_guard_region(start: *mut c_void, length: usize) -> bool {
    const MADV_GUARD_INSTALL: c_int = 102;
    #[cfg(test)]
    if !super::tests::may_use_guard_regions() {
        return false;
    }
    // User-mode emulators accept any advice and ignore it, which would leave stacks unguarded. A
    // real kernel refuses what it does not know.
    static IS_HONEST: std::sync::LazyLock<bool> = std::sync::LazyLock::new(|| {
        // SAFETY: the range is empty, and the advice means nothing.
        unsafe { libc::madvise(ptr::null_mut(), 0, -1) != 0 }
    });
    // SAFETY: the caller's promise.
    IS_LINUX && *IS_HONEST && unsafe { libc::madvise(start, length, MADV_GUARD_INSTALL) } == 0
}

pub(super) fn page_size() -> usize {
    // SAFETY: `sysconf` has no preconditions.
    unsafe { libc::sysconf(libc::_SC_PAGESIZE) as usize }
}

/// How much memory this thread has touched for the first time, or more, if the system keeps count.
pub(super) fn bytes_faulted_in() -> Option<u64> {
    // Where threads are not counted apart, the whole process is.
    const RUSAGE_THREAD: c_int = 1;
    let whose = if IS_LINUX {
        RUSAGE_THREAD
    } else {
        libc::RUSAGE_SELF
    };
    // SAFETY: zeroes are a valid record, and the call only fills it in.
    let usage = unsafe {
        let mut usage: libc::rusage = mem::zeroed();
        libc::getrusage(whose, &mut usage);
        usage
    };
    let faults = u64::try_from(usage.ru_minflt)
        .ok()
        .filter(|&faults| faults > 0)?;
    Some(faults.wrapping_mul(page_size() as u64))
}

/// The most address space that the process may have.
pub(super) fn address_limit() -> usize {
    #[cfg(not(target_os = "openbsd"))]
    let resource = libc::RLIMIT_AS;
    #[cfg(target_os = "openbsd")]
    let resource = libc::RLIMIT_DATA;
    let mut limit = libc::rlimit {
        rlim_cur: libc::RLIM_INFINITY,
        rlim_max: libc::RLIM_INFINITY,
    };
    // SAFETY: the call only fills in the record.
    unsafe { libc::getrlimit(resource, &mut limit) };
    usize::try_from(limit.rlim_cur).unwrap_or(usize::MAX)
}
