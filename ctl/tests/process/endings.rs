//! What the process says before it ends, and that it says nothing otherwise.

use std::hint::black_box;

use ctl::{Generator, abort, reset};
use libc::{SIGABRT, SIGSEGV};

use crate::support::{catch, on_drop, throw};
use crate::{in_child, run_alone};

fn overflow(depth: u64) -> u64 {
    match black_box([depth; 100]) {
        [u64::MAX, ..] => 0,
        frame => overflow(depth + 1) + black_box(frame)[1],
    }
}

#[test]
fn a_discard_prints_nothing_and_runs_no_hook() {
    in_child(|| {
        std::panic::set_hook(Box::new(|_| eprintln!("hook")));
        reset(|p| {
            let _owner = black_box(String::from("needs unwinding"));
            abort(p, ())
        });
    })
    .is_quiet_success();
}

#[cfg(feature = "overflow-message")]
mod with_the_message {
    use super::*;

    const MESSAGE: &[&str] = &["overflowed its stack", "`ctl::grow`", "`ctl::on_stack`"];

    #[test]
    fn an_overflow_names_the_remedies() {
        in_child(|| _ = reset(|_| reset(|_| overflow(0)))).is_signal(SIGABRT, MESSAGE);
    }

    /// Taking a stack is then the deepest call, and so the one that overflows.
    #[test]
    fn an_overflow_inside_the_pool_names_them_too() {
        fn descend(depth: u64) -> u64 {
            let frame = black_box([depth; 32]);
            match ctl::on_stack(2 << 20, || depth) {
                u64::MAX => 0,
                _ => descend(depth + 1) + black_box(frame)[1],
            }
        }
        in_child(|| _ = reset(|_| descend(0))).is_signal(SIGABRT, MESSAGE);
    }

    #[test]
    fn a_frame_larger_than_the_stack_does_not_jump_the_guard() {
        in_child(|| {
            let mut below = Generator::new(|out| out.yield_(()));
            below.next();
            reset(|_| _ = black_box(&mut [0_u8; 3 << 19]));
        })
        .is_signal(SIGABRT, MESSAGE);
    }

    #[test]
    fn a_frame_of_c_does_not_jump_the_guard() {
        in_child(|| {
            let mut below = Generator::new(|out| out.yield_(()));
            below.next();
            reset(|_| {
                let top = black_box(0_u8);
                // Where a frame of 60 KiB without probes writes, when the stack is all but full.
                let address = (&raw const top).addr() - (1 << 20) - (56 << 10);
                // SAFETY: the write ends the process.
                unsafe { std::ptr::with_exposed_provenance_mut::<u8>(address).write_volatile(1) }
            });
        })
        .is_signal(SIGABRT, MESSAGE);
    }

    #[test]
    fn an_overflow_is_explained_on_a_thread_that_std_did_not_start() {
        extern "C" fn start(_: *mut libc::c_void) -> *mut libc::c_void {
            std::ptr::without_provenance_mut(ctl::on_stack(3 << 20, || overflow(0)) as usize)
        }
        // SAFETY: the thread takes no argument, and is joined.
        in_child(|| unsafe {
            let (mut thread, null) = (std::mem::zeroed(), std::ptr::null_mut());
            libc::pthread_create(&mut thread, std::ptr::null(), start, null);
            libc::pthread_join(thread, null.cast());
        })
        .is_signal(SIGABRT, MESSAGE);
    }
}

#[test]
fn std_still_reports_the_overflow_of_a_thread() {
    let ending = in_child(|| {
        reset(|_| ());
        std::thread::spawn(|| overflow(0)).join().unwrap();
    });
    ending.is_signal(SIGABRT, &["fatal runtime error: stack overflow"]);
    assert!(!ending.errors.contains("ctl"));
}

#[test]
fn another_fault_stays_a_fault() {
    let ending = in_child(|| {
        // SAFETY: the page is new, and the write to it ends the process.
        reset(|_| unsafe {
            let flags = libc::MAP_PRIVATE | libc::MAP_ANONYMOUS;
            let page = libc::mmap(std::ptr::null_mut(), 1, libc::PROT_NONE, flags, -1, 0);
            page.cast::<u8>().write_volatile(1);
        });
    });
    ending.is_signal(SIGSEGV, &[]);
    // qemu reports the fault itself.
    let is_qemus = |line: &&str| cfg!(emulator = "qemu") && line.starts_with("qemu: ");
    assert_eq!(ending.errors.lines().find(|line| !is_qemus(line)), None);
}

#[test]
fn a_panic_hook_may_run_bodies_to_their_end_or_cancel_them() {
    in_child(|| {
        std::panic::set_hook(Box::new(|_| {
            reset(|p| ctl::shift(p, |k| k.resume(())));
            Generator::new(|out| _ = out.try_yield(())).next();
        }));
        assert!(catch(|| panic!()).is_err() && !std::thread::panicking());
    })
    .is_quiet_success();
}

#[test]
fn a_body_that_keeps_swallowing_its_discard_is_named() {
    in_child(|| {
        let mut stubborn = Generator::new(|out| {
            loop {
                let _ = catch(|| out.yield_(()));
            }
        });
        stubborn.next();
    })
    .is_signal(
        SIGABRT,
        &["keeps catching `ctl::Discarded`", "resume_unwind"],
    );
}

#[test]
fn a_destructor_that_suspends_during_a_discard_is_named() {
    in_child(|| {
        let mut generator = Generator::new(|out| {
            let _suspends = on_drop(|| out.yield_(2));
            out.yield_(1);
        });
        generator.next();
    })
    .is_signal(SIGABRT, &["destructors must not shift, abort or yield"]);
}

#[test]
fn a_discard_cannot_pass_an_extern_c_frame() {
    #[inline(never)]
    #[allow(improper_ctypes_definitions)]
    extern "C" fn callback(p: &ctl::Prompt<()>) {
        abort(p, ())
    }
    let ending = in_child(|| reset(|p| callback(p)));
    ending.is_signal(SIGABRT, &["cannot unwind"]);
    assert!(!cfg!(debug_assertions) || ending.errors.starts_with("ctl: "));
}

#[test]
fn a_discard_of_a_body_that_has_yielded_during_its_own_panic_is_named() {
    in_child(|| {
        let mut generator = Generator::new(|out| {
            let _suspends = on_drop(|| out.yield_(()));
            throw("body")
        });
        generator.next();
    })
    .is_signal(SIGABRT, &["ctl: ", "destructors must not", "try_yield"]);
}

#[test]
fn a_discard_of_a_body_that_has_shifted_during_its_own_panic_is_named() {
    in_child(|| {
        reset(|p| {
            let _suspends = on_drop(|| ctl::shift(p, |_| ()));
            reset(|_| throw("body"))
        })
    })
    .is_signal(SIGABRT, &["ctl: ", "destructors must not"]);
}

#[test]
fn discards_during_another_panic_say_nothing() {
    in_child(|| {
        let mut older = Generator::new(|out| {
            let _owner = black_box(String::from("needs unwinding"));
            let _ = out.try_yield(());
            out.yield_(());
        });
        older.next();
        let mut advanced = Generator::new(|out| {
            let _owner = black_box(String::from("needs unwinding"));
            out.yield_(());
        });
        let _ = catch(move || {
            let _older = older;
            let _drains = on_drop(move || _ = advanced.next());
            throw("outer")
        });
    })
    .is_quiet_success();
}

#[test]
fn a_destructor_that_ignores_its_errors_for_ever_is_named() {
    in_child(|| {
        let mut generator = Generator::new(|out| {
            let _stubborn = on_drop(|| while out.try_yield(()).is_err() {});
            out.yield_(());
        });
        generator.next();
    })
    .is_signal(SIGABRT, &["ctl: ", "cannot be unwound"]);
}

#[test]
#[cfg_attr(emulator = "qemu", ignore = "qemu gives a program its own name")]
fn the_first_body_does_not_read_the_file_that_the_program_is_named_after() {
    use std::io::{Read, Write};
    use std::os::unix::process::CommandExt;

    let (mut reader, mut writer) = std::io::pipe().unwrap();
    writer.write_all(b"unread").unwrap();
    let (test, input) = (
        "endings::a_discard_prints_nothing_and_runs_no_hook",
        reader.try_clone().unwrap(),
    );
    run_alone(test, |child| child.arg0("/dev/stdin").stdin(input)).is_quiet_success();
    drop(writer);
    let mut left = String::new();
    reader.read_to_string(&mut left).unwrap();
    assert_eq!(left, "unread");
}
