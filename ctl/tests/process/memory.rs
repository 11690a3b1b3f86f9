//! The memory that long loops of captures take.

use std::hint::black_box;
use std::ops::ControlFlow::{Break, Continue};

use ctl::{Detached, multi, reset, shift};

use crate::{MIB, by_width, in_child, status};

#[test]
#[cfg_attr(emulator = "qemu", ignore = "it would measure qemu's memory")]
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
#[cfg_attr(emulator = "qemu", ignore = "it would measure qemu's memory")]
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

struct Paused(Option<multi::Cont<'static, (), Paused>>);

#[test]
#[cfg_attr(emulator = "qemu", ignore = "it would measure qemu's memory")]
fn checkpoints_keep_a_million_captures_and_a_million_choices_in_constant_memory() {
    in_child(|| {
        let before = status("VmHWM");
        let mut paused = multi::reset(|p| {
            multi::iterate(1_000_000, |left| {
                multi::shift0(p, |k| Paused(Some(k.detach())));
                if left == 1 {
                    Break(())
                } else {
                    Continue(left - 1)
                }
            });
            Paused(None)
        });
        let mut resumes = 0;
        while let Paused(Some(k)) = paused {
            (paused, resumes) = (k.resume(()), resumes + 1);
        }
        let last = ctl::search::solutions(|s| {
            s.iterate(0, |s, n| {
                s.once(|| n);
                let stops = s.choose([true, false])?;
                ctl::search::require(!stops || n == 1_000_000)?;
                Some(if stops { Break(n) } else { Continue(n + 1) })
            })
        })
        .next();
        assert_eq!((resumes, last), (1_000_000, Some(1_000_000)));
        assert!(status("VmHWM") < before + 2 * MIB);
    })
    .is_quiet_success();
}

#[test]
#[cfg_attr(emulator = "qemu", ignore = "it would measure qemu's memory")]
fn loops_of_control_take_a_few_pages_for_each_round() {
    const ROUNDS: usize = by_width(5000, 1500);
    in_child(|| {
        let (before, p) = (status("VmHWM"), multi::Prompt::new());
        let mut paused = p.reset(move || {
            for _ in 0..ROUNDS {
                multi::control0(p, |k| Paused(Some(k.detach())));
                multi::once(|| p.is_set());
            }
            Paused(None)
        });
        while let Paused(Some(k)) = paused {
            paused = p.reset(move || k.resume(()));
        }
        let count = multi::reset(|p| {
            (0..ROUNDS)
                .map(|_| multi::control(p, |k| k.resume(1)))
                .sum::<usize>()
        });
        assert_eq!(count, ROUNDS);
        assert!(status("VmHWM") < before + ROUNDS * 12 * 1024);
    })
    .is_quiet_success();
}
