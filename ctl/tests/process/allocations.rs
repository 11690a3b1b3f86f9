//! Once the pool is warm, control allocates nothing.

use std::alloc::{GlobalAlloc, Layout, System};
use std::cell::Cell;

use ctl::{Detached, Generator, Prompt, multi, reset, scope, shift};

struct Counting;

thread_local!(static ALLOCATIONS: Cell<usize> = const { Cell::new(0) });

#[global_allocator]
static ALLOCATOR: Counting = Counting;

// SAFETY: the system's allocator does the work.
unsafe impl GlobalAlloc for Counting {
    unsafe fn alloc(&self, layout: Layout) -> *mut u8 {
        ALLOCATIONS.set(ALLOCATIONS.get() + 1);
        // SAFETY: the caller's promise.
        unsafe { System.alloc(layout) }
    }

    unsafe fn dealloc(&self, block: *mut u8, layout: Layout) {
        // SAFETY: the caller's promise.
        unsafe { System.dealloc(block, layout) }
    }
}

/// How often `f` allocates in its second run, which must give `expected`.
#[track_caller]
fn when_warm(expected: u32, f: impl Fn() -> u32) -> usize {
    f();
    ALLOCATIONS.set(0);
    assert_eq!(f(), expected);
    ALLOCATIONS.get()
}

#[test]
fn the_counter_counts() {
    assert_eq!(when_warm(1, || *std::hint::black_box(Box::new(1))), 1);
}

#[test]
fn resets_shifts_and_generators() {
    fn across(outer: &Prompt<u32>, prompts: u32) -> u32 {
        match prompts {
            0 => (0..100).map(|_| shift(outer, |k| k.resume(1))).sum(),
            _ => reset(|_| across(outer, prompts - 1)),
        }
    }
    let ones = |out: &ctl::Yielder<u32>| (0..100).for_each(|_| out.yield_(1));
    assert_eq!(when_warm(1, || reset(|_| 1)), 0);
    assert_eq!(when_warm(100, || reset(|p| across(p, 0))), 0);
    assert_eq!(
        when_warm(100, || reset(|p| across(
            p,
            crate::by_width(100, 40) as u32
        ))),
        0
    );
    assert_eq!(when_warm(100, || Generator::new(ones).sum()), 0);
    assert_eq!(when_warm(100, || scope(|s| s.generator(ones).sum())), 0);
    let polite = |out: &ctl::Yielder<u32>| while out.try_yield(1).is_ok() {};
    assert_eq!(when_warm(2, || Generator::new(polite).take(2).sum()), 0);
}

#[test]
fn a_driver_loop() {
    struct Step<'s>(Result<u32, Detached<'s, u32, Step<'s>>>);
    fn drive(mut step: Step) -> u32 {
        loop {
            match step.0 {
                Ok(total) => return total,
                Err(k) => step = k.resume(1),
            }
        }
    }
    let detached = || {
        drive(reset(|p| {
            Step(Ok((0..100)
                .map(|_| shift(p, |k| Step(Err(k.detach()))))
                .sum()))
        }))
    };
    let kept = || {
        scope(|s| {
            drive(reset(|p| {
                Step(Ok((0..100)
                    .map(|_| shift(p, |k| Step(Err(s.keep(k)))))
                    .sum()))
            }))
        })
    };
    assert_eq!((when_warm(100, detached), when_warm(100, kept)), (0, 0));
}

#[test]
fn log_entries_and_replays() {
    let search = || {
        multi::reset(|p| {
            for _ in 0..5 {
                multi::shift0(p, |k| k.resume(1_u64) + k.resume(2));
                multi::once(|| [0_u8; 100]);
                multi::shift(p, move |k| k.resume(p.is_set()) + k.resume(false));
            }
            1
        })
    };
    assert_eq!(when_warm(1024, search), 0);
}
