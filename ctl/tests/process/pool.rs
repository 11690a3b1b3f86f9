//! Large numbers of stacks, and what a thread keeps of them.

use std::hint::black_box;
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};
use std::{fs, ptr, thread};

use ctl::{Detached, Generator, on_stack, reset, shift};

use crate::support::{catch, panic_of};
use crate::{MIB, by_width, in_child, status};

fn has_guard_regions() -> bool {
    // SAFETY: the range is empty.
    let knows = |advice| unsafe { libc::madvise(std::ptr::null_mut(), 0, advice) == 0 };
    knows(102) && !knows(-1)
}

fn started(n: usize) -> Generator<'static, usize> {
    let mut generator = Generator::new(move |out| (0..2).for_each(|_| out.yield_(n)));
    generator.next();
    generator
}

fn finish(generators: Vec<Generator<usize>>) {
    for (n, generator) in generators.into_iter().enumerate() {
        assert!(generator.eq([n]));
    }
}

/// Limits the address space to so much more than is in use.
fn allow_only(more: usize) {
    let bytes = (status("VmSize") + more) as _;
    let limit = libc::rlimit {
        rlim_cur: bytes,
        rlim_max: bytes,
    };
    // SAFETY: the record is valid.
    assert_eq!(unsafe { libc::setrlimit(libc::RLIMIT_AS, &limit) }, 0);
}

/// A generator that has written to so many KiB of its stack, and is suspended.
fn deep<const KIB: usize>() -> Generator<'static, ()> {
    let mut generator = Generator::new(|out| {
        // Zeroes, and far apart, so that no look at the stack could tell how deep it has run.
        let mut frame = [const { std::mem::MaybeUninit::<[u8; 1024]>::uninit() }; KIB];
        black_box(&mut frame);
        let _ = out.try_yield(());
    });
    generator.next();
    generator
}

/// Checks the manual's bounds on what `work` leaves in resident pages, page tables and address space.
fn leaves_little(resident: usize, work: impl FnOnce()) {
    let measure = || ["VmRSS", "VmPTE", "VmSize"].map(status);
    let before = measure();
    work();
    let kept = [0, 1, 2].map(|index| measure()[index].saturating_sub(before[index]) / MIB);
    assert!(
        kept[0] <= resident && kept[1] <= 8 && kept[2] <= 3500,
        "{kept:?} MiB"
    );
}

#[test]
#[cfg_attr(emulator = "qemu", ignore = "it would measure qemu's memory")]
fn deep_stacks_are_trimmed_however_they_come_back() {
    in_child(|| {
        leaves_little(32, || {
            drop([(); 256].map(|()| deep::<900>()));
        })
    })
    .is_quiet_success();
}

#[test]
#[cfg_attr(emulator = "qemu", ignore = "it would measure qemu's memory")]
fn stacks_that_have_grown_deep_long_before_they_end_are_trimmed_too() {
    in_child(|| {
        leaves_little(42, || {
            let mut random = fastrand::Rng::with_seed(0xDEE9);
            let mut live = Vec::new();
            for _ in 0..200 {
                let start = *random
                    .choice(&[deep::<1>, deep::<40>, deep::<300>, deep::<900>])
                    .unwrap();
                live.extend((0..random.usize(..40)).map(|_| start()));
                random.shuffle(&mut live);
                live.truncate(live.len().saturating_sub(random.usize(..36)));
            }
        })
    })
    .is_quiet_success();
}

#[test]
#[cfg_attr(emulator = "qemu", ignore = "it would measure qemu's memory")]
fn stacks_that_end_in_any_order_leave_few_slabs() {
    in_child(|| {
        leaves_little(12, || {
            let count = by_width(if has_guard_regions() { 50_000 } else { 10_000 }, 3000);
            let mut all: Vec<_> = (0..count).map(|_| deep::<1>()).collect();
            fastrand::Rng::with_seed(0x0DD).shuffle(&mut all);
        })
    })
    .is_quiet_success();
}

fn page_faults() -> i64 {
    // SAFETY: zeroes are a valid record, and the call only fills it in.
    unsafe {
        let mut usage: libc::rusage = std::mem::zeroed();
        libc::getrusage(libc::RUSAGE_THREAD, &mut usage);
        usage.ru_minflt as _
    }
}

#[test]
fn bursts_soon_fault_no_more_pages_in() {
    in_child(|| {
        let _elders: Vec<_> = (0..3000).map(started).collect();
        for (size, start) in [
            (by_width(2000, 50), deep::<1> as fn() -> _),
            (by_width(200, 40), deep::<40>),
            (1, deep::<900>),
        ] {
            let mut all = Vec::with_capacity(size);
            let mut burst = || {
                all.extend((0..size).map(|_| start()));
                all.clear();
            };
            (0..4).for_each(|_| burst());
            let before = page_faults();
            (0..4).for_each(|_| burst());
            assert!(page_faults() - before < 50, "bursts of {size}");
        }
    })
    .is_quiet_success();
}

#[test]
#[cfg_attr(emulator = "qemu", ignore = "qemu ignores a limit on memory")]
fn idle_stacks_are_given_up_before_a_request_fails() {
    in_child(|| {
        finish((0..1000).map(started).collect());
        allow_only(16 * MIB);
        assert_eq!(on_stack(by_width(800, 50) * MIB, || 7), 7);
    })
    .is_quiet_success();
}

#[test]
#[cfg_attr(emulator = "qemu", ignore = "qemu ignores a limit on memory")]
fn a_small_thread_that_is_out_of_stacks_resumes_in_place() {
    struct Step(Option<Detached<'static, (), Step>>);
    let work = || {
        let step = reset(|p| {
            shift(p, |k| Step(Some(k.detach())));
            Step(None)
        });
        let mut hoard = Vec::with_capacity(100);
        allow_only(16 * MIB);
        std::panic::set_hook(Box::new(|_| ()));
        assert!(catch(|| hoard.extend((0..100).map(started))).is_err());
        assert!(step.0.unwrap().resume(()).0.is_none());
    };
    in_child(|| {
        thread::Builder::new()
            .stack_size(128 << 10)
            .spawn(work)
            .unwrap()
            .join()
            .unwrap()
    })
    .is_quiet_success();
}

#[test]
#[cfg_attr(emulator = "qemu", ignore = "it would measure qemu's memory")]
fn a_first_use_in_the_destructor_of_a_key_is_given_back() {
    extern "C" fn farewell(_: *mut libc::c_void) {
        assert_eq!(
            ctl::multi::reset(|p| ctl::multi::shift(p, |k| k.resume(1))),
            1
        );
    }
    in_child(|| {
        let mut key = 0;
        // SAFETY: the destructor has the right type, and ignores its value.
        let work = unsafe {
            libc::pthread_key_create(&mut key, Some(farewell));
            || {
                thread::spawn(move || libc::pthread_setspecific(key, ptr::dangling()))
                    .join()
                    .unwrap()
            }
        };
        work();
        let before = status("VmSize");
        (0..20).for_each(|_| assert_eq!(work(), 0));
        assert!(status("VmSize") < before + 8 * MIB);
    })
    .is_quiet_success();
}

#[test]
fn generators_may_be_dropped_in_the_last_round_of_the_destructors_of_keys() {
    struct Held(libc::pthread_key_t, u32, Vec<Generator<'static, usize>>);
    static HAVE_FINISHED: AtomicBool = AtomicBool::new(false);

    unsafe extern "C" fn put_off(held: *mut libc::c_void) {
        // SAFETY: the key holds a box, which is either put back or used up.
        let mut held = unsafe { Box::from_raw(held.cast::<Held>()) };
        held.1 += 1;
        if held.1 < 4 {
            // SAFETY: the key is never deleted.
            unsafe { libc::pthread_setspecific(held.0, Box::into_raw(held).cast()) };
        } else {
            finish(held.2);
            HAVE_FINISHED.store(true, Relaxed);
        }
    }
    in_child(|| {
        let work = || {
            let mut held = Box::new(Held(0, 0, (0..40).map(started).collect()));
            // SAFETY: the destructor takes what the key holds.
            unsafe {
                libc::pthread_key_create(&mut held.0, Some(put_off));
                libc::pthread_setspecific(held.0, Box::into_raw(held).cast());
            }
        };
        thread::spawn(work).join().unwrap();
        assert!(HAVE_FINISHED.load(Relaxed));
    })
    .is_quiet_success();
}

#[test]
#[cfg_attr(emulator = "qemu", ignore = "it would measure qemu's memory")]
fn live_continuations_pass_the_limit_on_mappings_and_give_their_memory_back() {
    in_child(|| {
        let count = by_width(if has_guard_regions() { 100_000 } else { 10_000 }, 3000);
        let before = status("VmRSS");
        let generators: Vec<_> = (0..count).map(started).collect();
        assert!(status("VmRSS") > before + count * 4096);
        let maps = fs::read_to_string("/proc/self/maps").unwrap();
        assert!(!has_guard_regions() || maps.lines().count() < 500);
        finish(generators);
        // A page for each of 2,048 warm stacks is 8 MiB.
        assert!(status("VmRSS") < before + 12 * MIB);
    })
    .is_quiet_success();
}

#[test]
#[cfg_attr(emulator = "qemu", ignore = "it would measure qemu's memory")]
fn a_thread_that_ends_gives_its_stacks_back() {
    in_child(|| {
        let work = || {
            thread::spawn(|| finish((0..300).map(started).collect()))
                .join()
                .unwrap()
        };
        work();
        let before = status("VmSize");
        (0..20).for_each(|_| work());
        assert!(status("VmSize") < before + 8 * MIB);
    })
    .is_quiet_success();
}

#[test]
#[cfg_attr(emulator = "qemu", ignore = "qemu ignores a limit on memory")]
fn running_out_of_stacks_is_a_panic_and_everything_live_goes_on() {
    in_child(|| {
        let mut generators = Vec::with_capacity(1000);
        allow_only(300 * MIB);
        let (message, _) = panic_of(|| generators.extend((0..1000).map(started)));
        assert!(message.contains("vm.max_map_count") && message.contains("ulimit -v"));
        assert!(generators.len() > 200 && message.contains(&generators.len().to_string()));
        finish(generators);
        finish((0..100).map(started).collect());
    })
    .is_quiet_success();
}
