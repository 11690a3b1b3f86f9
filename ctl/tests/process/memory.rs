//! Large numbers of continuations, and the memory that they take and give back.

use std::hint::black_box;
use std::{fs, thread};

use ctl::{Detached, Generator, multi, reset, shift};

use crate::in_child;
use crate::support::panic_of;

const MIB: usize = 1 << 20;

/// A size from the kernel's account of this process, in bytes.
fn status(field: &str) -> usize {
    let status = fs::read_to_string("/proc/self/status").unwrap();
    let line = status.lines().find(|line| line.starts_with(field)).unwrap();
    line.split_whitespace()
        .nth(1)
        .unwrap()
        .parse::<usize>()
        .unwrap()
        << 10
}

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

#[test]
fn a_million_nested_resumes_complete_and_give_their_memory_back() {
    in_child(|| {
        let count = reset(|p| {
            (0..1_000_000).for_each(|_| shift(p, |k| black_box(k.resume(())) + 1));
            0
        });
        assert_eq!(count, 1_000_000);
        assert!(status("VmRSS") < 32 * MIB);
    })
    .is_quiet_success();
}

#[test]
fn handlers_that_nest_in_multi_grow_the_stack() {
    fn count_down(p: multi::Prompt<u32>, n: u32) -> u32 {
        let again =
            move |k: multi::Cont<u32, u32>| k.resume(1) + p.reset(move || count_down(p, n - 1));
        if n == 0 { 0 } else { multi::shift0(p, again) }
    }
    in_child(|| {
        assert_eq!(multi::reset(|p| count_down(p, 50_000)), 50_000);
        let resumes = |p| {
            (0..200_000)
                .map(|_| multi::shift0(p, |k| k.resume(1) + 1))
                .sum()
        };
        assert_eq!(multi::reset::<u32>(resumes), 400_000);
    })
    .is_quiet_success();
}

#[test]
fn a_driver_loop_runs_in_constant_memory() {
    struct Step(Option<Detached<'static, u64, Step>>);
    in_child(|| {
        let mut step = reset(|p| {
            while shift(p, |k| Step(Some(k.detach()))) < 3_000_000 {}
            Step(None)
        });
        let (before, mut resumes) = (status("VmHWM"), 0);
        while let Step(Some(k)) = step {
            resumes += 1;
            step = k.resume(resumes);
        }
        assert_eq!(resumes, 3_000_000);
        assert!(status("VmHWM") < before + MIB);
    })
    .is_quiet_success();
}

#[test]
fn live_continuations_pass_the_limit_on_mappings_and_give_their_memory_back() {
    in_child(|| {
        let count = if has_guard_regions() { 100_000 } else { 10_000 };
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
fn running_out_of_stacks_is_a_panic_and_everything_live_goes_on() {
    in_child(|| {
        let mut generators = Vec::with_capacity(1000);
        let bytes = (status("VmSize") + 300 * MIB) as u64;
        let limit = libc::rlimit {
            rlim_cur: bytes,
            rlim_max: bytes,
        };
        // SAFETY: the record is valid.
        assert_eq!(unsafe { libc::setrlimit(libc::RLIMIT_AS, &limit) }, 0);
        let (message, _) = panic_of(|| generators.extend((0..1000).map(started)));
        assert!(message.contains("vm.max_map_count") && message.contains("ulimit -v"));
        assert!(generators.len() > 200 && message.contains(&generators.len().to_string()));
        finish(generators);
        finish((0..100).map(started).collect());
    })
    .is_quiet_success();
}
