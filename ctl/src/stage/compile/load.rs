//! Loads a generated library, and serves as its host. `guest.rs` is the other side of the same calls.
//!
//! # Invariants
//!
//! 1. **Same compiler.** A [`Built`] comes only from the compiler that built the host, for the
//!    same target. Both sides therefore agree on the Rust ABI, and on the layout of std's types.
//! 2. **Same type.** The entry point is declared with the source that the sealed [`Signature`]
//!    gives, and rustc checks the generated function against it. It holds only std's types, and
//!    no borrow in its result. It is handed out only for an `F` that gives the same source.
//! 3. **One allocator.** The library allocates through the host from before its first call, so
//!    either side may free what the other allocated.
//! 4. **No foreign panic.** Each side has its own `std`, which aborts on catching the other's
//!    panic. So the library catches its own, and the host raises the payload anew.
//! 5. **Never unloaded.** Function pointers, and the vtables of payloads, stay valid for good.
//! 6. **The user's own code.** The library holds only what was quoted. It is safe Rust, but for any
//!    `unsafe` that the user wrote in a quote.

use std::alloc::{self, Layout};
use std::any::Any;
use std::error::Error;
use std::io::{self, Write};
use std::panic;

use super::rustc::{self, Built};
use crate::stage::Signature;

/// The type of `ctl_connect` in `guest.rs`.
type Connect = unsafe fn(
    unsafe fn(Layout) -> *mut u8,
    unsafe fn(Layout) -> *mut u8,
    unsafe fn(*mut u8, Layout, usize) -> *mut u8,
    unsafe fn(*mut u8, Layout),
    fn(Box<dyn Any + Send>) -> !,
    fn(),
);

/// A library that is loaded and connected.
#[derive(Clone, Copy)]
pub(super) struct Library {
    loaded: &'static libloading::Library,
    signature: &'static str,
}

impl Library {
    pub(super) fn load(built: &Built) -> Result<Self, String> {
        // SAFETY: the library was just built in a private folder. Safe Rust cannot add an
        // initialiser to those of std (invariant 6).
        let loaded = unsafe { libloading::Library::new(built.path()) }.map_err(explain)?;
        let loaded: &'static libloading::Library = Box::leak(Box::new(loaded));
        // SAFETY: `guest.rs` defines the symbol with this type, which invariant 1 makes the same.
        let connect = unsafe { loaded.get::<Connect>("ctl_connect") }.map_err(explain)?;
        let (allocate, zeroed) = (alloc::alloc, alloc::alloc_zeroed);
        // SAFETY: this is the first call into the library, and these are the functions of one
        // allocator, which establishes invariant 3.
        unsafe {
            connect(
                allocate,
                zeroed,
                alloc::realloc,
                alloc::dealloc,
                raise,
                flush,
            )
        };
        let signature = built.signature().to_owned().leak();
        Ok(Self { loaded, signature })
    }

    pub(super) fn function<F: Signature>(self) -> Result<F, String> {
        assert_eq!(self.signature, rustc::signature::<F>());
        // SAFETY: `F` is the type of the entry point, by invariants 1 and 2. It is safe to call by
        // 3 and 4, and may outlive the symbol by 5.
        let entry = unsafe { self.loaded.get::<F>("ctl_entry") };
        entry.map(|entry| *entry).map_err(explain)
    }
}

/// Panics in the host. A message goes through the host's hook, as that of any other panic does.
fn raise(payload: Box<dyn Any + Send>) -> ! {
    match payload.downcast::<String>() {
        Ok(message) => panic::panic_any(*message),
        Err(other) => match other.downcast::<&'static str>() {
            Ok(message) => panic::panic_any(*message),
            Err(other) => panic::resume_unwind(other),
        },
    }
}

fn flush() {
    let _ = io::stdout().flush();
}

fn explain(error: libloading::Error) -> String {
    let cause = error.source().map(|cause| format!(": {cause}"));
    format!(
        "cannot load the compiled code: {error}{}",
        cause.unwrap_or_default()
    )
}
