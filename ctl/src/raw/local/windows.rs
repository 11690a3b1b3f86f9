//! The way to a thread's house through a TLS index, and the news of its end through std.

use std::ffi::c_void;
use std::ptr::{self, NonNull};
use std::sync::LazyLock;

use super::House;

#[link(name = "kernel32")]
unsafe extern "system" {
    safe fn TlsAlloc() -> u32;
    fn TlsGetValue(index: u32) -> *mut c_void;
    fn TlsSetValue(index: u32, value: *mut c_void) -> i32;
}

static INDEX: LazyLock<u32> = LazyLock::new(|| {
    let index = TlsAlloc();
    assert!(index != u32::MAX, "ctl: the process has no TLS index left");
    index
});

pub(super) fn get() -> Option<NonNull<House>> {
    // SAFETY: the index is never freed.
    NonNull::new(unsafe { TlsGetValue(*INDEX) }.cast())
}

pub(super) fn set(house: Option<NonNull<House>>) {
    let value = house.map_or(ptr::null_mut(), NonNull::as_ptr);
    // SAFETY: the index is never freed.
    let is_set = unsafe { TlsSetValue(*INDEX, value.cast()) } != 0;
    assert!(is_set, "ctl: no memory is left for a thread-local");
}

/// Asks to be told when the thread ends, and says whether that is still to come.
pub(super) fn will_see_the_end() -> bool {
    struct Janitor;

    impl Drop for Janitor {
        fn drop(&mut self) {
            House::end();
        }
    }

    thread_local!(static JANITOR: Janitor = const { Janitor });
    JANITOR.try_with(|_| ()).is_ok()
}
