// The root of every generated library. This is no module of `ctl`: `rustc.rs` includes it as text,
// and adds the entry point, its proof and `MAY_PRINT`. `load.rs` states the invariants.

use std::alloc::{GlobalAlloc, Layout};
use std::any::Any;
use std::io::{self, Write};
use std::panic::{self, AssertUnwindSafe, PanicHookInfo};
use std::sync::OnceLock;

struct Host {
    alloc: unsafe fn(Layout) -> *mut u8,
    alloc_zeroed: unsafe fn(Layout) -> *mut u8,
    realloc: unsafe fn(*mut u8, Layout, usize) -> *mut u8,
    dealloc: unsafe fn(*mut u8, Layout),
    raise: fn(Box<dyn Any + Send>) -> !,
    flush: fn(),
}

static HOST: OnceLock<Host> = OnceLock::new();

fn host() -> &'static Host {
    HOST.get().unwrap_or_else(|| std::process::abort())
}

/// # Safety
///
/// The first four must be the functions of one allocator.
#[unsafe(no_mangle)]
pub unsafe fn ctl_connect(
    alloc: unsafe fn(Layout) -> *mut u8,
    alloc_zeroed: unsafe fn(Layout) -> *mut u8,
    realloc: unsafe fn(*mut u8, Layout, usize) -> *mut u8,
    dealloc: unsafe fn(*mut u8, Layout),
    report: fn(&PanicHookInfo<'_>),
    raise: fn(Box<dyn Any + Send>) -> !,
    flush: fn(),
) {
    HOST.get_or_init(|| Host {
        alloc,
        alloc_zeroed,
        realloc,
        dealloc,
        raise,
        flush,
    });
    panic::set_hook(Box::new(report));
}

struct HostAllocator;

#[global_allocator]
static ALLOCATOR: HostAllocator = HostAllocator;

// SAFETY: each method hands its arguments, and so its contract, to the host's allocator.
unsafe impl GlobalAlloc for HostAllocator {
    unsafe fn alloc(&self, layout: Layout) -> *mut u8 {
        // SAFETY: the caller's promise.
        unsafe { (host().alloc)(layout) }
    }

    unsafe fn alloc_zeroed(&self, layout: Layout) -> *mut u8 {
        // SAFETY: the caller's promise.
        unsafe { (host().alloc_zeroed)(layout) }
    }

    unsafe fn realloc(&self, block: *mut u8, layout: Layout, size: usize) -> *mut u8 {
        // SAFETY: the caller's promise.
        unsafe { (host().realloc)(block, layout, size) }
    }

    unsafe fn dealloc(&self, block: *mut u8, layout: Layout) {
        // SAFETY: the caller's promise.
        unsafe { (host().dealloc)(block, layout) }
    }
}

#[inline(always)]
fn hand_over_panic<R>(call: impl FnOnce() -> R) -> R {
    // Each side's `std` buffers output for itself, and nothing flushes ours when the process ends.
    if MAY_PRINT {
        (host().flush)();
    }
    let outcome = panic::catch_unwind(AssertUnwindSafe(call));
    if MAY_PRINT {
        let _ = io::stdout().flush();
    }
    outcome.unwrap_or_else(|payload| (host().raise)(payload))
}
