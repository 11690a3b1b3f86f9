//! Where the thread's own stack lies.

use std::ops::Range;

/// A main thread without a limit reports all the free space below it, which others may take.
const MOST: usize = 64 << 20;

/// The part of the thread's own stack that can be counted on. Where the system does not say, the
/// stack counts as low, and whatever needs room moves to a pooled one.
#[cfg(unix)]
pub(super) fn stack() -> Option<Range<usize>> {
    thread_local! {
        // Asking is slow on a main thread. Nothing is lost if the system makes this anew.
        static KNOWN: std::cell::OnceCell<Option<Range<usize>>> = const { std::cell::OnceCell::new() };
    }
    let ask = || top_and_size().map(|(top, size)| top - size.min(MOST)..top);
    KNOWN.with(|known| known.get_or_init(ask).clone())
}

/// Windows tells of the running stack, whoever has made it.
#[cfg(windows)]
pub(super) fn stack() -> Option<Range<usize>> {
    #[link(name = "kernel32")]
    unsafe extern "system" {
        /// Reads `DeallocationStack` and `StackBase` from the thread's environment block.
        safe fn GetCurrentThreadStackLimits(low: &mut usize, top: &mut usize);
    }
    /// The guard pages, and the room that std asks to have left for reporting an overflow.
    const GUARDED: usize = 32 << 10;
    let (mut low, mut top) = (0, 0);
    GetCurrentThreadStackLimits(&mut low, &mut top);
    Some(top - top.checked_sub(low + GUARDED)?.min(MOST)..top)
}

#[cfg(any(
    target_os = "linux",
    target_os = "android",
    target_os = "netbsd",
    target_os = "freebsd",
    target_os = "dragonfly",
    target_os = "illumos",
))]
fn top_and_size() -> Option<(usize, usize)> {
    #[cfg(any(target_os = "freebsd", target_os = "dragonfly", target_os = "illumos"))]
    use libc::pthread_attr_get_np as get_attributes;
    #[cfg(any(target_os = "linux", target_os = "android", target_os = "netbsd"))]
    use libc::pthread_getattr_np as get_attributes;

    let mut attributes = std::mem::MaybeUninit::uninit();
    let (mut low, mut size) = (std::ptr::null_mut(), 0);
    // SAFETY: the attributes are used only once they are initialised. Linux overwrites the first
    // ones, which own nothing, and the others need them.
    unsafe {
        if libc::pthread_attr_init(attributes.as_mut_ptr()) != 0 {
            return None;
        }
        if get_attributes(libc::pthread_self(), attributes.as_mut_ptr()) == 0 {
            libc::pthread_attr_getstack(attributes.as_ptr(), &mut low, &mut size);
        }
        libc::pthread_attr_destroy(attributes.as_mut_ptr());
    }
    let top = low.addr() + size;
    #[cfg(all(target_os = "linux", any(target_env = "musl", target_env = "ohos")))]
    let size = size.max(main_threads_limit(top).unwrap_or(0));
    (size > 0).then_some((top, size))
}

/// How far the main thread's stack may grow below `top`, if that is the stack. musl tells only how
/// far it has grown.
#[cfg(all(target_os = "linux", any(target_env = "musl", target_env = "ohos")))]
fn main_threads_limit(top: usize) -> Option<usize> {
    let mut limit = libc::rlimit {
        rlim_cur: 0,
        rlim_max: 0,
    };
    // SAFETY: neither call has preconditions.
    let name = unsafe {
        libc::getrlimit(libc::RLIMIT_STACK, &mut limit);
        libc::getauxval(libc::AT_EXECFN) as usize
    };
    // The program's name lies at the very top. The arguments below it take a quarter at the most.
    let limit = usize::try_from(limit.rlim_cur).map_or(MOST, |limit| limit.min(MOST));
    (name.abs_diff(top) <= limit / 4).then_some(limit - limit / 4)
}

#[cfg(target_vendor = "apple")]
fn top_and_size() -> Option<(usize, usize)> {
    // SAFETY: these only read the record of the running thread.
    unsafe {
        let thread = libc::pthread_self();
        let top = libc::pthread_get_stackaddr_np(thread).addr();
        Some((top, libc::pthread_get_stacksize_np(thread)))
    }
}

#[cfg(target_os = "openbsd")]
fn top_and_size() -> Option<(usize, usize)> {
    // SAFETY: zeroes are a valid record, and the call only fills it in.
    unsafe {
        let mut stack: libc::stack_t = std::mem::zeroed();
        let is_known = libc::pthread_stackseg_np(libc::pthread_self(), &mut stack) == 0;
        is_known.then_some((stack.ss_sp.addr(), stack.ss_size))
    }
}

#[cfg(not(any(
    windows,
    target_os = "linux",
    target_os = "android",
    target_os = "netbsd",
    target_os = "freebsd",
    target_os = "dragonfly",
    target_os = "illumos",
    target_vendor = "apple",
    target_os = "openbsd",
)))]
fn top_and_size() -> Option<(usize, usize)> {
    None
}
