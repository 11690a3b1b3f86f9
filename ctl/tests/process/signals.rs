//! A host's own handler for faults cannot tell that ours is there.

use std::hint::black_box;
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};
use std::{mem, ptr};

use libc::{
    SA_NODEFER, SA_ONSTACK, SA_RESETHAND, SA_RESTART, SA_SIGINFO, SIGSEGV, SIGUSR1, c_int, c_void,
};

use crate::in_child;

/// Installs `handler`, with `SIGUSR1` masked, and only then lets `ctl` install its own.
fn host(handler: usize, flags: c_int) {
    // SAFETY: each test passes a handler of the type that its flags state.
    unsafe {
        let mut action: libc::sigaction = mem::zeroed();
        (action.sa_sigaction, action.sa_flags) = (handler, flags);
        libc::sigaddset(&mut action.sa_mask, SIGUSR1);
        libc::sigaction(SIGSEGV, &action, ptr::null_mut());
    }
    ctl::reset(|_| ());
}

fn installed() -> libc::sigaction {
    // SAFETY: zeroes are a valid record, and the call only fills it in.
    unsafe {
        let mut action = mem::zeroed();
        libc::sigaction(SIGSEGV, ptr::null(), &mut action);
        action
    }
}

fn fault() {
    // SAFETY: the page is new. The write ends the process, unless a handler allows it.
    unsafe {
        let flags = libc::MAP_PRIVATE | libc::MAP_ANONYMOUS;
        let page = libc::mmap(ptr::null_mut(), 1, libc::PROT_NONE, flags, -1, 0);
        page.cast::<u8>().write_volatile(1);
    }
}

/// Bit 0 if the latest `page_in` ran with `SIGUSR1` blocked, and bit 1 for `SIGSEGV`.
static BLOCKED: AtomicUsize = AtomicUsize::new(usize::MAX);

unsafe extern "C" fn page_in<const KIB: usize>(
    _: c_int,
    info: *mut libc::siginfo_t,
    _: *mut c_void,
) {
    black_box(&mut [const { mem::MaybeUninit::<[u8; 1024]>::uninit() }; KIB]);
    // SAFETY: the records are valid, and the page is the test's.
    unsafe {
        let mut mask = mem::zeroed();
        libc::pthread_sigmask(libc::SIG_BLOCK, ptr::null(), &mut mask);
        BLOCKED.store(
            (libc::sigismember(&mask, SIGUSR1) + 2 * libc::sigismember(&mask, SIGSEGV)) as usize,
            Relaxed,
        );
        libc::mprotect((*info).si_addr(), 1, libc::PROT_READ | libc::PROT_WRITE);
    }
}

#[test]
fn the_earlier_handler_keeps_its_mask_and_flags() {
    in_child(|| {
        let handler = page_in::<0> as *const () as usize;
        host(handler, SA_SIGINFO | SA_ONSTACK | SA_NODEFER | SA_RESTART);
        assert!(installed().sa_sigaction != handler && installed().sa_flags & SA_RESTART != 0);
        for _ in 0..2 {
            ctl::reset(|_| fault());
            assert_eq!(BLOCKED.swap(usize::MAX, Relaxed), 1);
        }
    })
    .is_quiet_success();
}

#[test]
fn a_handler_that_counts_on_the_threads_stack_keeps_it() {
    in_child(|| {
        host(page_in::<256> as *const () as usize, SA_SIGINFO);
        fault();
        assert_eq!(BLOCKED.load(Relaxed), 3);
    })
    .is_quiet_success();
}

#[test]
fn a_thread_without_a_signal_stack_gets_one_as_large_as_its_own() {
    extern "C" fn start(_: *mut c_void) -> *mut c_void {
        ctl::reset(|_| ());
        fault();
        ptr::null_mut()
    }
    // SAFETY: the attributes are initialised, and the thread is joined.
    in_child(|| unsafe {
        host(
            page_in::<2048> as *const () as usize,
            SA_SIGINFO | SA_ONSTACK,
        );
        let (mut thread, mut attributes) = (mem::zeroed(), mem::zeroed());
        libc::pthread_attr_init(&mut attributes);
        libc::pthread_attr_setstacksize(&mut attributes, 4 << 20);
        libc::pthread_create(&mut thread, &attributes, start, ptr::null_mut());
        libc::pthread_join(thread, ptr::null_mut());
        assert_eq!(BLOCKED.load(Relaxed), 3);
    })
    .is_quiet_success();
}

#[test]
fn a_one_shot_handler_runs_once() {
    extern "C" fn report(_: c_int) {
        static CALLS: AtomicUsize = AtomicUsize::new(0);
        // SAFETY: both calls are allowed in a handler.
        unsafe {
            libc::write(2, c"reported".as_ptr().cast(), 8);
            if CALLS.fetch_add(1, Relaxed) > 0 {
                libc::_exit(3);
            }
        }
    }
    in_child(|| {
        host(report as *const () as usize, SA_RESETHAND | SA_ONSTACK);
        fault();
    })
    .is_signal(SIGSEGV, &["reported"]);
}

#[test]
fn an_ignored_signal_stays_ignored() {
    in_child(|| {
        host(libc::SIG_IGN, 0);
        // SAFETY: the signal is ignored.
        unsafe { libc::raise(SIGSEGV) };
        assert_eq!(installed().sa_sigaction, libc::SIG_IGN);
    })
    .is_quiet_success();
}

#[test]
fn with_no_earlier_handler_a_fault_ends_the_process() {
    in_child(|| {
        host(libc::SIG_DFL, 0);
        fault();
    })
    .is_signal(SIGSEGV, &[]);
}

#[test]
fn with_no_earlier_handler_a_signal_that_is_sent_ends_the_process() {
    in_child(|| {
        host(libc::SIG_DFL, 0);
        // SAFETY: the signal ends the process.
        unsafe { libc::raise(SIGSEGV) };
    })
    .is_signal(SIGSEGV, &[]);
}
