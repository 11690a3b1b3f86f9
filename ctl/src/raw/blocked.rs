//! Asks the system's unwinder whether a throw would end the process, so that a discard can say why
//! beforehand. Afterwards there is no chance to, and std's own message names neither cause nor cure.

/// Whether a throw from the caller would meet a frame that must not unwind before any that catches.
///
/// Such a frame is an `extern "C"` function, or one whose destructors an unwind is running already.
#[inline]
pub(super) fn is_blocked() -> Option<bool> {
    // To the compiler this call may unwind, so each caller has the pad that a throw would meet.
    std::hint::black_box(walk as fn() -> Option<bool>)()
}

#[cfg(all(unix, not(target_arch = "arm")))]
fn walk() -> Option<bool> {
    use std::ffi::{c_int, c_void};

    use super::pads::{self, Pad};

    type Frame = *mut c_void;
    type Visit = unsafe extern "C" fn(Frame, *mut c_void) -> c_int;

    // std links these.
    unsafe extern "C" {
        fn _Unwind_Backtrace(visit: Visit, verdict: *mut c_void) -> c_int;
        fn _Unwind_GetIP(frame: Frame) -> usize;
        fn _Unwind_GetRegionStart(frame: Frame) -> usize;
        fn _Unwind_GetLanguageSpecificData(frame: Frame) -> *const u8;
    }
    const GO_ON: c_int = 0;
    const STOP: c_int = 4;

    unsafe extern "C" fn visit(frame: Frame, verdict: *mut c_void) -> c_int {
        // SAFETY: the unwinder passes a valid frame, and `verdict` is the variable below. A table
        // is read no further than it says itself.
        unsafe {
            let table = _Unwind_GetLanguageSpecificData(frame);
            if table.is_null() {
                return GO_ON;
            }
            // A call that never returns may be the last instruction of its function.
            let call = _Unwind_GetIP(frame).wrapping_sub(_Unwind_GetRegionStart(frame) + 1);
            match pads::at((0..).map(|index| table.add(index).read()), call as u64) {
                Some(Pad::None | Pad::Cleanup) => return GO_ON,
                pad => verdict
                    .cast::<Option<bool>>()
                    .write(pad.map(|pad| pad == Pad::Abort)),
            }
        }
        STOP
    }

    let mut verdict: Option<bool> = None;
    // SAFETY: `visit` takes what it is given.
    unsafe { _Unwind_Backtrace(visit, (&raw mut verdict).cast()) };
    verdict
}

/// Windows and 32-bit Arm unwind in other ways, and are not asked.
#[cfg(not(all(unix, not(target_arch = "arm"))))]
fn walk() -> Option<bool> {
    None
}
