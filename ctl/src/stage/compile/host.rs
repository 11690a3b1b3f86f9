//! What the program does for a generated library, which has a `std` of its own.

use std::any::Any;
use std::io::{self, Write};
use std::panic::{self, PanicHookInfo};
use std::sync::{Arc, Mutex, PoisonError, Weak};
use std::thread;

type Hook = dyn Fn(&PanicHookInfo<'_>) + Send + Sync;

/// Shows the program's hook a panic of the library, with its place in the generated code.
pub(super) fn report(panic: &PanicHookInfo<'_>) {
    // A thread that is unwinding may not touch the hook.
    if thread::panicking() {
        let _ = writeln!(io::stderr(), "\ngenerated code {panic}");
    } else {
        current_hook()(panic);
    }
}

/// The hook can be had only by taking it. So this puts it back at once, behind a shared pointer.
fn current_hook() -> Arc<Hook> {
    /// The address of the hook that was last put back, and the one that it forwards to.
    static SHARED: Mutex<Option<(usize, Weak<Hook>)>> = Mutex::new(None);
    let address = |hook: &Hook| std::ptr::from_ref(hook).addr();

    let mut shared = SHARED.lock().unwrap_or_else(PoisonError::into_inner);
    let taken = panic::take_hook();
    if let Some((forwarder, hook)) = &*shared
        && *forwarder == address(&*taken)
        && let Some(hook) = hook.upgrade()
    {
        panic::set_hook(taken);
        return hook;
    }
    let hook: Arc<Hook> = taken.into();
    let target = Arc::clone(&hook);
    let forwarder: Box<Hook> = Box::new(move |panic| target(panic));
    *shared = Some((address(&*forwarder), Arc::downgrade(&hook)));
    panic::set_hook(forwarder);
    hook
}

/// Goes on with a panic that has been reported, and that the library has unwound as far as it can.
pub(super) fn raise(payload: Box<dyn Any + Send>) -> ! {
    panic::resume_unwind(payload)
}

pub(super) fn flush() {
    let _ = io::stdout().flush();
}
