//! Loads a generated library. `guest.rs` is the other side of these calls.
//!
//! # Invariants
//!
//! 1. **Proven.** The first call into a library is a C function, which gives its [`proof`]. Unless
//!    that is ours, there is no other. So this is the library that was just built, both sides agree
//!    on the Rust ABI and on std's types, and the entry point has the type that the caller wants.
//! 2. **No borrowed result.** The sealed [`Signature`] holds only std's types, and no borrow in its
//!    result. rustc has checked the generated function against it.
//! 3. **One allocator.** The library allocates through the host from before its first allocation,
//!    so either side may free what the other allocated.
//! 4. **No foreign panic.** Each side has its own `std`, which aborts on catching the other's
//!    panic. So the library catches its own, and the host raises the payload anew.
//! 5. **Never unloaded.** Function pointers, and the vtables of payloads, stay valid for good.
//! 6. **The user's own code.** The library holds only what was quoted. It is safe Rust, but for any
//!    `unsafe` that the user wrote in a quote.

use std::alloc::{self, Layout};
use std::any::Any;
use std::error::Error;
use std::mem;
use std::panic::PanicHookInfo;

use libloading::Library;

use super::folder::{Folder, cannot};
use super::host;
use super::proof::proof;
use crate::stage::Signature;

/// The type of `ctl_connect` in `guest.rs`.
type Connect = unsafe fn(
    unsafe fn(Layout) -> *mut u8,
    unsafe fn(Layout) -> *mut u8,
    unsafe fn(*mut u8, Layout, usize) -> *mut u8,
    unsafe fn(*mut u8, Layout),
    fn(&PanicHookInfo<'_>),
    fn(Box<dyn Any + Send>) -> !,
    fn(),
);

/// Gives the entry point of the library that was built in `folder`.
pub(super) fn load<F: Signature>(folder: &Folder) -> Result<F, String> {
    // SAFETY: the library was just built in a private folder. Safe Rust cannot add an initialiser
    // to those of std (invariant 6).
    let library = unsafe { Library::new(folder.library()) }.map_err(explain)?;
    // SAFETY: every library that we build defines the symbol with this type, under any compiler.
    let its_proof = unsafe { library.get::<extern "C" fn() -> u64>("ctl_proof") };
    if its_proof.map_err(explain)?() != proof::<F>(folder.name()) {
        return Err(format!(
            "the generated library did not prove its compiler and signature: it must be built by \
             `{}`, with the `std` of this program; set RUSTC to that compiler's full path",
            env!("CTL_RUSTC_VERSION")
        ));
    }

    // SAFETY: the library defines the symbols with these types, which invariant 1 makes ours.
    let (connect, entry) = unsafe {
        let connect = *library.get::<Connect>("ctl_connect").map_err(explain)?;
        (connect, *library.get::<F>("ctl_entry").map_err(explain)?)
    };
    mem::forget(library);
    // SAFETY: these are the functions of one allocator, which establishes invariant 3. From here on
    // the entry point is safe to call, by 2 to 6.
    unsafe {
        connect(
            alloc::alloc,
            alloc::alloc_zeroed,
            alloc::realloc,
            alloc::dealloc,
            host::report,
            host::raise,
            host::flush,
        );
    }
    Ok(entry)
}

fn explain(error: libloading::Error) -> String {
    let cause = error.source().map(|cause| format!(": {cause}"));
    cannot("load", format!("{error}{}", cause.unwrap_or_default()))
}
