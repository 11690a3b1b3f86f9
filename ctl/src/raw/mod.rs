//! Every stack switch in the crate. The public modules are clients of this one.
//!
//! A *fiber* is a closure running on a stack of its own. Its bookkeeping sits at the top of that
//! stack, so a handle to it is one pointer, and making one allocates nothing:
//!
//! ```text
//!   high  +-----------+
//!         | Slot      |  the pool's record of this stack            stack/
//!         | Header    |  the coroutine, its state, its resumer      header.rs
//!         | tray      |  an argument, and in the end the answer     tray.rs
//!         +-----------+
//!         | root      |  catches panics                             fiber.rs
//!         | body      |
//!         |   ...     |  grows down
//!         +-----------+
//!    low  | guard     |
//!         +-----------+
//! ```
//!
//! Fibers nest, since a body may resume another fiber. Each header records the stack pointer of its
//! resumer, and [`stack::locate`] maps a stack pointer to its stack. Together they form the
//! *chain*, from the running code outwards. Nothing else records it, so it cannot go stale; it
//! simply ends at a stack that is not ours.
//!
//! Code may suspend any fiber on its chain, not only the innermost. The fibers in between stay as
//! they are, in mid-resume, and continue when the outer one does.
//!
//! # Invariants
//!
//! 1. **One owner.** A fiber is owned by one [`Fiber`] handle. Whoever resumes it holds that handle
//!    exclusively until it suspends or ends. A [`Keeper`] that closes takes over the fibers that are
//!    parked in it, and their handles become inert.
//! 2. **Live frames stay put.** A stack is reused or unmapped only after its fiber has ended. A
//!    fiber that is leaked keeps its stack for good.
//! 3. **Only an enclosing fiber is suspended.** An [`Inside`] reaches a client only as an argument of
//!    the body, which cannot outlive the body or leave it while it is parked, or from the chain.
//! 4. **Borrows outlast frames.** Whoever starts a fiber makes sure that it ends before anything
//!    that it borrows does. This is the obligation that clients take on in `unsafe` blocks.
//! 5. **One thread.** No handle is `Send` or `Sync`.

mod blocked;
mod delimit;
mod discard;
mod fiber;
mod grow;
mod header;
mod inside;
mod keeper;
mod link;
mod local;
mod notice;
#[cfg(all(unix, not(target_arch = "arm")))]
mod pads;
mod produce;
#[cfg_attr(
    not(all(
        feature = "fast-discard",
        target_os = "linux",
        target_arch = "x86_64",
        target_pointer_width = "64",
        panic = "unwind",
    )),
    path = "skip/never.rs"
)]
mod skip;
mod stack;
mod tray;

use std::io::Write;

pub(crate) use delimit::{Delimiter, Suspended, delimit};
use fiber::Fiber;
pub(crate) use grow::grow_if_possible;
pub use grow::{grow, on_stack};
pub(crate) use header::Header;
use inside::Inside;
pub(crate) use keeper::Keeper;
pub(crate) use local::{Lasting, Tenant, fresh_ids};
pub use notice::{Cancelled, Discarded};
pub(crate) use produce::{Outlet, Producer};

/// Makes a type invariant in `T`, and neither `Send` nor `Sync`.
pub(crate) type Invariant<T> = std::marker::PhantomData<*mut T>;

/// Writes to the real standard error: a test harness would hold back `eprintln!`, and lose it.
fn report(message: &str) {
    let _ = writeln!(std::io::stderr(), "ctl: {message}");
}

/// Ends the process, where neither returning nor unwinding is sound.
#[cold]
fn fatal(message: &str) -> ! {
    report(message);
    std::process::abort()
}

/// Drops `spent`, and returns `value`. Left to the end of a scope, a destructor that panics would
/// leak the value being returned.
#[inline(always)]
pub(crate) fn after_dropping<T>(value: T, spent: impl Sized) -> T {
    drop(spent);
    value
}
