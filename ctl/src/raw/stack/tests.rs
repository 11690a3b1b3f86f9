//! Each kind of guard, forced in turn.

use std::cell::Cell;

use super::locate::pointer;
use super::pool::POOL;
use super::slab::Stack;
use crate::raw::{Lasting, Tenant};
use crate::{Generator, grow, multi, on_stack, reset};

#[derive(Clone, Copy, PartialEq, Debug)]
pub(super) enum Backend {
    Best,
    Protect,
}

thread_local! {
    static BACKEND: Cell<Backend> = const { Cell::new(Backend::Best) };
}

#[cfg(unix)]
pub(super) fn may_use_guard_regions() -> bool {
    BACKEND.get() == Backend::Best
}

fn usable(stack: Stack) -> Option<std::ops::Range<usize>> {
    Lasting::with(&POOL, |pool| {
        Some(pool.reserve.borrow().stack_around(stack.top())?.1)
    })
}

/// Runs `test` in a new thread for each kind of guard, and checks that it leaves none mapped.
fn on_each_backend(test: fn(Backend)) {
    for backend in [Backend::Best, Backend::Protect] {
        let thread = std::thread::spawn(move || {
            BACKEND.set(backend);
            test(backend);
            let last = reset(|_| super::locate(pointer())).unwrap();
            assert!(Lasting::with(&POOL, Tenant::vacate), "{backend:?}");
            assert_eq!(usable(last), None, "{backend:?}");
        });
        thread.join().unwrap();
    }
}

fn counter(from: usize) -> Generator<'static, usize> {
    Generator::new(move |out| (from..from + 9).for_each(|n| out.yield_(n)))
}

#[test]
fn every_backend_runs_many_live_continuations() {
    on_each_backend(|_| {
        let mut counters: Vec<_> = (0..if usize::BITS >= 64 { 2500 } else { 300 })
            .map(counter)
            .collect();
        for round in 0..3 {
            for (from, counter) in counters.iter_mut().enumerate() {
                assert_eq!(counter.next(), Some(from + round));
            }
        }
    });
}

#[test]
fn every_backend_grows_and_finds_delimiters() {
    fn depth(p: multi::Prompt<usize>, n: usize) -> usize {
        let padding = std::hint::black_box([1_u8; 4096]);
        match n {
            0 => multi::shift0(p, |k| k.resume(1) + k.resume(2)),
            _ => usize::from(padding[n % 4096]) + grow(|| depth(p, n - 1)),
        }
    }
    on_each_backend(|_| {
        assert_eq!(multi::reset(|p| depth(p, 2000)), 4003);
        assert_eq!(
            on_stack(8 << 20, || std::hint::black_box([1_u8; 2 << 20]).len()),
            2 << 20
        );
    });
}

#[cfg(target_os = "linux")]
#[test]
fn every_backend_puts_a_guard_below_each_stack() {
    use super::slab::{OVERHEAD, SIZE};

    // The kernel reports a fault in a buffer as an error, where a read would raise a signal.
    fn is_readable(address: usize) -> bool {
        let (_reader, writer) = std::io::pipe().unwrap();
        let pipe = std::os::fd::AsRawFd::as_raw_fd(&writer);
        // SAFETY: the kernel checks the address.
        unsafe { libc::write(pipe, address as *const _, 1) == 1 }
    }
    on_each_backend(|backend| {
        let stacks: Vec<_> = (0..20).map(|_| Stack::acquire(0)).collect();
        for stack in stacks {
            let usable = usable(stack).unwrap();
            assert!(usable.len() >= SIZE - OVERHEAD, "{backend:?}");
            assert!(
                is_readable(usable.start)
                    && (0..16).all(|page| !is_readable(usable.start - 1 - page * 4096)),
                "{backend:?}"
            );
            // SAFETY: the stack is ours, and empty.
            unsafe { stack.release() };
        }
    });
}

#[cfg(target_os = "linux")]
#[test]
fn the_fallbacks_are_really_taken() {
    on_each_backend(|backend| {
        let stacks = [Stack::acquire(0), Stack::acquire(0)];
        let maps = std::fs::read_to_string("/proc/self/maps").unwrap();
        let guard_end = format!("-{:x} ---p", usable(stacks[1]).unwrap().start);
        assert!(
            backend == Backend::Best || maps.contains(&guard_end),
            "{backend:?}"
        );
        for stack in stacks {
            // SAFETY: the stack is ours, and empty.
            unsafe { stack.release() };
        }
    });
}

#[test]
fn the_last_stack_given_back_is_the_next_one_taken() {
    on_each_backend(|_| {
        let place = || reset(|_| pointer());
        assert_eq!(place(), place());
    });
}

#[cfg(target_os = "linux")]
#[test]
fn without_guard_regions_the_limit_on_mappings_is_a_panic_that_spares_what_is_live() {
    const CHILD: &str = "CTL_CHILD";
    if std::env::var_os(CHILD).is_none() {
        // The limit is the process's, and would starve the other tests.
        let mut child = std::process::Command::new(std::env::current_exe().unwrap());
        child
            .arg("the_limit_on_mappings")
            .env(CHILD, "1")
            .env("RUST_BACKTRACE", "0");
        let output = child.output().unwrap();
        return assert!(
            String::from_utf8_lossy(&output.stdout).contains("ok. 1 passed"),
            "{output:?}"
        );
    }
    // Inaccessible and readable pages in turn use up all but a few hundred mappings.
    let limit = std::fs::read_to_string("/proc/sys/vm/max_map_count").unwrap();
    let pages = limit.trim().parse::<usize>().unwrap() - 1000;
    if pages > 1 << 21 {
        return eprintln!("the limit on mappings is too high to reach");
    }
    let page = super::memory::page_size();
    let filler = super::memory::Memory::new(pages * page, 1).unwrap();
    for index in (0..pages).step_by(2) {
        // SAFETY: the page is ours, and unused.
        unsafe {
            libc::mprotect(
                filler.start.add(index * page).as_ptr().cast(),
                page,
                libc::PROT_NONE,
            )
        };
    }

    BACKEND.set(Backend::Protect);
    let mut live = Vec::with_capacity(1000);
    let start = |from| {
        let mut counter = counter(from);
        counter.next();
        counter
    };
    let fill = std::panic::AssertUnwindSafe(|| live.extend((0..1000).map(start)));
    let message = std::panic::catch_unwind(fill).unwrap_err();
    assert!(
        message
            .downcast_ref::<String>()
            .unwrap()
            .contains("vm.max_map_count")
    );
    assert!(live.len() > 100);
    for (from, mut counter) in live.into_iter().enumerate() {
        assert_eq!(counter.next(), Some(from + 1));
    }
    assert_eq!(start(0).next(), Some(1));
}
