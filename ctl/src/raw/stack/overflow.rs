//! Explains a fault in the guard of a pooled stack, and passes on every other fault unchanged.
//!
//! The host's own handler must work as if this one were not there:
//!
//! - It takes the earlier handler's mask and flags, so the system does for it all that it would have
//!   done for that one: `SA_RESETHAND`, `SA_NODEFER`, `SA_RESTART`. Apple's systems do not report the
//!   first of these, so it is lost there.
//! - It has to run on the signal stack, since the faulting one is full. So it is left out if the
//!   earlier handler counts on the thread's own stack. It is left out too if the signal is ignored,
//!   which a program that is started later would inherit.
//! - It neither allocates nor locks, and `local` keeps its code loaded.

use std::sync::OnceLock;
use std::{mem, ptr};

use libc::{c_int, c_void, siginfo_t};

use super::memory::Memory;
use super::own;

const MESSAGE: &str = "\nctl: a continuation has overflowed its stack. Wrap the recursive call in \
    `ctl::grow`, or ask for a larger stack with `ctl::on_stack`.\n";

/// What a guard raises. Some systems raise either of two.
const SIGNALS: &[c_int] = if cfg!(any(target_os = "linux", target_os = "android")) {
    &[libc::SIGSEGV]
} else {
    &[libc::SIGSEGV, libc::SIGBUS]
};

/// What the handler needs. It is on record before the handler can run.
struct Setup {
    /// For each of [`SIGNALS`]: usually std's handler, which reports overflows of its threads.
    earlier: [libc::sigaction; SIGNALS.len()],
    is_guard: fn(usize) -> bool,
}

// SAFETY: the pointers that some systems have in a `sigaction` are those of functions.
unsafe impl Send for Setup {}
// SAFETY: as above, and nothing changes it.
unsafe impl Sync for Setup {}

static SETUP: OnceLock<Setup> = OnceLock::new();

/// Keeps overflows on this thread explained.
pub(super) struct Watch {
    /// A stack for the handler, on a thread that had none because std did not start it.
    signal_stack: Option<Memory>,
}

impl Watch {
    /// `is_guard` says whether an address lies in a guard, and may be called by a signal handler.
    pub(super) fn new(is_guard: fn(usize) -> bool) -> Self {
        static IS_INSTALLED: OnceLock<bool> = OnceLock::new();
        let needs_one = *IS_INSTALLED.get_or_init(|| install(is_guard))
            && signal_stack().ss_flags & libc::SS_DISABLE != 0;
        let signal_stack = needs_one.then(give_signal_stack).flatten();
        Self { signal_stack }
    }
}

impl Drop for Watch {
    fn drop(&mut self) {
        if let Some(memory) = &self.signal_stack
            && signal_stack().ss_sp == bottom(memory)
        {
            // SAFETY: a disabled stack is not used.
            unsafe { set_signal_stack(memory, libc::SS_DISABLE) };
        }
    }
}

/// The host's handlers that ask for a signal stack move to this one, so it is as large as the
/// thread's own, on which they have run so far.
fn give_signal_stack() -> Option<Memory> {
    let size = own::stack()
        .map_or(0, |own| own.len())
        .clamp(128 << 10, 8 << 20);
    let memory = Memory::new(size, 1).ok()?;
    let low = bottom(&memory).addr();
    // SAFETY: the memory is new, and stays mapped until the watch has withdrawn it.
    unsafe {
        memory.prepare(low..low + size).ok()?;
        set_signal_stack(&memory, 0);
    }
    Some(memory)
}

fn bottom(memory: &Memory) -> *mut c_void {
    memory.start.as_ptr().wrapping_add(memory.guard).cast()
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
/// The memory stays mapped for as long as it is enabled.
unsafe fn set_signal_stack(memory: &Memory, flags: c_int) {
    let mut new = signal_stack();
    (new.ss_sp, new.ss_size, new.ss_flags) = (bottom(memory), memory.stride - memory.guard, flags);
    // SAFETY: the caller's promise.
    unsafe { libc::sigaltstack(&new, ptr::null_mut()) };
}

/// Installs the handler wherever that is harmless, and says whether there was such a place.
fn install(is_guard: fn(usize) -> bool) -> bool {
    let earlier = std::array::from_fn(|index| {
        // SAFETY: zeroes are a valid `sigaction`, and the call only fills it in.
        unsafe {
            let mut action: libc::sigaction = mem::zeroed();
            libc::sigaction(SIGNALS[index], ptr::null(), &mut action);
            action
        }
    });
    let setup = SETUP.get_or_init(|| Setup { earlier, is_guard });
    let mut is_installed = false;
    for (&signal, mut action) in SIGNALS.iter().zip(setup.earlier) {
        let is_harmless = match action.sa_sigaction {
            libc::SIG_DFL => true,
            libc::SIG_IGN => false,
            _ => action.sa_flags & libc::SA_ONSTACK != 0,
        };
        action.sa_sigaction = on_fault as *const () as usize;
        action.sa_flags |= libc::SA_SIGINFO | libc::SA_ONSTACK;
        // SAFETY: `on_fault` has the type that `SA_SIGINFO` calls for.
        is_installed |=
            is_harmless && unsafe { libc::sigaction(signal, &action, ptr::null_mut()) } == 0;
    }
    is_installed
}

unsafe extern "C" fn on_fault(signal: c_int, info: *mut siginfo_t, context: *mut c_void) {
    type Simple = unsafe extern "C" fn(c_int);
    type Informed = unsafe extern "C" fn(c_int, *mut siginfo_t, *mut c_void);

    let (Some(setup), Some(index)) = (SETUP.get(), SIGNALS.iter().position(|&it| it == signal))
    else {
        return;
    };
    let earlier = &setup.earlier[index];
    // SAFETY: the record is valid, unless a later handler has passed none on. Each call is allowed
    // in a signal handler, and the earlier handler is called with the type that its flags state.
    unsafe {
        // A signal that a process has sent has no address. On Linux its code is zero or less.
        let fault = info.as_ref().filter(|info| info.si_code > 0);
        if fault.is_some_and(|fault| (setup.is_guard)(fault.si_addr().addr())) {
            libc::write(libc::STDERR_FILENO, MESSAGE.as_ptr().cast(), MESSAGE.len());
            libc::abort();
        }
        match earlier.sa_sigaction {
            libc::SIG_DFL => {
                libc::sigaction(signal, earlier, ptr::null_mut());
                // A fault recurs by itself, and so leaves its own address in the core dump. A
                // signal that was sent does not, and elsewhere the codes do not tell the two apart.
                let recurs = |fault: &siginfo_t| cfg!(target_os = "linux") && fault.si_code < 0x80;
                if !fault.is_some_and(recurs) {
                    libc::raise(signal);
                }
            }
            handler if earlier.sa_flags & libc::SA_SIGINFO != 0 => {
                mem::transmute::<usize, Informed>(handler)(signal, info, context);
            }
            handler => mem::transmute::<usize, Simple>(handler)(signal),
        }
    }
}
