//! The way to a thread's house, and the news of its end, through a pthread key.
//!
//! A key's destructor runs even if the first use comes from another key's destructor, when it is too
//! late for std to register one.

use std::ffi::c_void;
use std::ptr::{self, NonNull};
use std::sync::OnceLock;

use super::House;

/// Most systems stop after four rounds of destructors, and the house must stand until they do. Some
/// would go on for ever, and are let go after this many.
const ROUNDS: u32 = 256;

static KEY: OnceLock<libc::pthread_key_t> = OnceLock::new();

pub(super) fn get() -> Option<NonNull<House>> {
    // SAFETY: the key is never deleted.
    NonNull::new(unsafe { libc::pthread_getspecific(*KEY.get()?) }.cast())
}

pub(super) fn set(house: Option<NonNull<House>>) {
    if KEY.get().is_none() {
        // Not while the key is being made, since this takes the loader's lock.
        stay_loaded();
    }
    let key = KEY.get_or_init(|| {
        let mut key: libc::pthread_key_t = 0;
        // SAFETY: the destructor stays loaded.
        let error = unsafe { libc::pthread_key_create(&mut key, Some(on_thread_end)) };
        assert!(error == 0, "ctl: the process has no pthread key left");
        key
    });
    let value = house.map_or(ptr::null_mut(), NonNull::as_ptr);
    // SAFETY: the key is never deleted.
    let error = unsafe { libc::pthread_setspecific(*key, value.cast()) };
    assert!(error == 0, "ctl: no memory is left for a thread-local");
}

pub(super) fn will_see_the_end() -> bool {
    true
}

unsafe extern "C" fn on_thread_end(house: *mut c_void) {
    // The system has cleared the key. While it is set, the system also calls this again.
    set(NonNull::new(house.cast()));
    if House::end().is_some_and(|endings| endings >= ROUNDS) {
        // What is left was leaked, and stays for good.
        set(None);
    }
}

/// Keeps `dlclose` from unloading the library that this crate is part of. The system holds the
/// addresses of the key's destructor and of the signal handler, and neither can be taken back: a
/// thread may be about to call the one, and a later handler may pass faults on to the other.
fn stay_loaded() {
    // SAFETY: zeroes are a valid record, `dladdr` takes any address, and the name that it gives is a
    // string.
    #[cfg(not(target_feature = "crt-static"))]
    unsafe {
        let object_at = |address: *const c_void| {
            let mut object: libc::Dl_info = std::mem::zeroed();
            (libc::dladdr(address, &mut object) != 0).then_some(object)
        };
        let Some(ours) = object_at(on_thread_end as *const c_void) else {
            return;
        };
        // glibc names the program by `argv[0]`, which may be any file, and `dlopen` would read it.
        #[cfg(target_os = "linux")]
        if object_at(libc::getauxval(libc::AT_PHDR) as *const c_void)
            .is_some_and(|program| program.dli_fbase == ours.dli_fbase)
        {
            return;
        }
        if libc::dlopen(ours.dli_fname, libc::RTLD_LAZY | libc::RTLD_NOLOAD).is_null() {
            // It is the program itself. The error is not the host's to find.
            libc::dlerror();
        }
    }
}
