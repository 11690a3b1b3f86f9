//! Explains a fault in the guard of a pooled stack, and passes on every other fault.

use std::mem;
use std::ptr;
use std::sync::{Once, OnceLock};

use corosensei::stack::{DefaultStack, Stack as _};
use libc::{c_int, c_void, siginfo_t};

use super::pool;

const MESSAGE: &str = "\nctl: a continuation has overflowed its stack. Wrap the recursive call in \
    `ctl::grow`, or ask for a larger stack with `ctl::on_stack`.\n";

/// Systems differ in which of the two a guard raises.
const SIGNALS: [c_int; 2] = [libc::SIGSEGV, libc::SIGBUS];

const SIGNAL_STACK_SIZE: usize = 128 << 10;

/// What handled each signal before: usually std, which reports overflows of its threads.
static EARLIER: [OnceLock<libc::sigaction>; 2] = [const { OnceLock::new() }; 2];

/// Keeps overflows on this thread explained.
pub(super) struct Watch {
    /// A stack for the handler, on a thread that had none because std did not start it.
    signal_stack: Option<DefaultStack>,
}

impl Watch {
    pub(super) fn new() -> Self {
        static INSTALL: Once = Once::new();
        INSTALL.call_once(install);
        let lacks_one = signal_stack().ss_flags & libc::SS_DISABLE != 0;
        let ours = lacks_one
            .then(|| DefaultStack::new(SIGNAL_STACK_SIZE).ok())
            .flatten();
        if let Some(stack) = &ours {
            // SAFETY: the memory stays mapped until `drop` has withdrawn it.
            unsafe { set_signal_stack(stack, 0) };
        }
        Self { signal_stack: ours }
    }
}

impl Drop for Watch {
    fn drop(&mut self) {
        if let Some(stack) = &self.signal_stack
            && signal_stack().ss_sp == bottom(stack)
        {
            // SAFETY: a disabled stack is not used.
            unsafe { set_signal_stack(stack, libc::SS_DISABLE) };
        }
    }
}

fn bottom(stack: &DefaultStack) -> *mut c_void {
    ptr::with_exposed_provenance_mut(stack.base().get() - SIGNAL_STACK_SIZE)
}

fn signal_stack() -> libc::stack_t {
    // SAFETY: zeroes are a valid `stack_t`, and the call only fills it in.
    unsafe {
        let mut current = mem::zeroed();
        libc::sigaltstack(ptr::null(), &mut current);
        current
    }
}

/// # Safety
///
/// The stack stays mapped for as long as it is enabled.
unsafe fn set_signal_stack(stack: &DefaultStack, flags: c_int) {
    let mut new = signal_stack();
    (new.ss_sp, new.ss_size, new.ss_flags) = (bottom(stack), SIGNAL_STACK_SIZE, flags);
    // SAFETY: the caller's promise.
    unsafe { libc::sigaltstack(&new, ptr::null_mut()) };
}

fn install() {
    for (signal, earlier) in SIGNALS.into_iter().zip(&EARLIER) {
        // SAFETY: zeroes are a valid `sigaction`, and `on_fault` has the type that `SA_SIGINFO`
        // calls for. The earlier handler is on record before ours can run.
        unsafe {
            let mut action: libc::sigaction = mem::zeroed();
            libc::sigaction(signal, ptr::null(), &mut action);
            earlier.get_or_init(|| action);
            action.sa_sigaction = on_fault as *const () as usize;
            action.sa_flags = libc::SA_SIGINFO | libc::SA_ONSTACK;
            libc::sigaction(signal, &action, ptr::null_mut());
        }
    }
}

/// Neither allocates nor locks: the pool is this thread's, and is skipped if it is in mid-change.
unsafe extern "C" fn on_fault(signal: c_int, info: *mut siginfo_t, context: *mut c_void) {
    // SAFETY: the kernel passes a valid record.
    let address = unsafe { (*info).si_addr() }.addr();
    if pool::with_slab(address, |slab| address < slab.stack_around(address).1.start) == Some(true) {
        // SAFETY: both calls are allowed in a signal handler.
        unsafe {
            libc::write(libc::STDERR_FILENO, MESSAGE.as_ptr().cast(), MESSAGE.len());
            libc::abort();
        }
    }
    let Some(earlier) = EARLIER[usize::from(signal == SIGNALS[1])].get() else {
        return;
    };
    type Simple = unsafe extern "C" fn(c_int);
    type Informed = unsafe extern "C" fn(c_int, *mut siginfo_t, *mut c_void);
    // SAFETY: a handler is called with the type that its flags state.
    unsafe {
        match earlier.sa_sigaction {
            libc::SIG_DFL | libc::SIG_IGN => {
                // A fault would recur by itself, but a signal that was sent would not.
                libc::sigaction(signal, earlier, ptr::null_mut());
                libc::raise(signal);
            }
            handler if earlier.sa_flags & libc::SA_SIGINFO != 0 => {
                mem::transmute::<usize, Informed>(handler)(signal, info, context);
            }
            handler => mem::transmute::<usize, Simple>(handler)(signal),
        }
    }
}
