//! How time and memory grow with the size of a job. Each starts cold, in a process of its own.

use std::hint::black_box;
use std::ops::ControlFlow::{Break, Continue};

use ctl::{Detached, Generator, multi, reset, shift};
use ctl_benches::harness::{Gauge, Job, Table};

use crate::switching::{Stream, count};

const MILLION: usize = 1_000_000;

pub fn rows(table: &mut Table) {
    table.section("Scaling");
    let live = tenfold(
        table,
        "a million live continuations",
        "scale/live",
        MILLION,
        live,
    );
    table
        .row(
            "a million live continuations, memory for each",
            &live.memory().per(MILLION as u64),
        )
        .at_most(4.5 * 1024.0);
    tenfold(
        table,
        "100,000 nested resets",
        "scale/nested_resets",
        MILLION / 10,
        nested_resets,
    );
    tenfold(
        table,
        "a million nested resumes",
        "scale/nested_resumes",
        MILLION,
        nested_resumes,
    );
    tenfold(
        table,
        "a million nested `multi` resumes",
        "scale/multi_nested",
        MILLION,
        multi_nested,
    );
    tenfold(
        table,
        "100,000 rounds of `control0`",
        "scale/control0",
        MILLION / 10,
        control_loop,
    );
    let mut flat = |title: &str, id: &str, size: usize, work: fn(usize)| {
        grow_tenfold(table, title, id, size, work, CONSTANT);
    };
    flat(
        "ten million resumes in a driver loop",
        "scale/driven",
        10 * MILLION,
        driven,
    );
    flat(
        "a million replays of one continuation",
        "scale/multi_replays",
        MILLION,
        replays,
    );
    flat(
        "a million `shift0`s under `iterate`",
        "scale/iterate",
        MILLION,
        iterated,
    );
    idle(table);
}

/// The most that ten times the size may multiply a cost by, if it is linear and if it is constant.
const LINEAR: f64 = 12.0;
const CONSTANT: f64 = 1.5;

/// Adds the rows that hold a job to linear time and memory.
pub fn tenfold(table: &mut Table, title: &str, id: &str, size: usize, work: fn(usize)) -> Job {
    grow_tenfold(table, title, id, size, work, LINEAR)
}

fn grow_tenfold(
    table: &mut Table,
    title: &str,
    id: &str,
    size: usize,
    work: fn(usize),
    memory: f64,
) -> Job {
    let [small, large] = [size / 10, size].map(|size| Job::new(id, size, work));
    for (cost, gauge, most) in [
        ("time", Gauge::Time, LINEAR),
        ("memory", Gauge::Peak, memory),
    ] {
        let row = table.row(&format!("{title}, {cost}"), &large.read(gauge));
        row.beside("a tenth as many", &small.read(gauge))
            .at_most(most);
    }
    large
}

/// What a thread keeps once its stacks have ended, against the bounds that the manual gives.
fn idle(table: &mut Table) {
    const MIB: f64 = 1024.0 * 1024.0;
    table.section("What an idle thread keeps");
    let many = Job::new("idle/many", MILLION / 10, end_shuffled::<0>);
    let deep = Job::new("idle/deep", 256, end_shuffled::<{ 900 * 1024 }>);
    // A few deep stacks come nowhere near the bounds on page tables and addresses.
    for (after, job, bounds) in [
        ("100,000 stacks", many, [12.0, 8.0, 3584.0].map(Some)),
        (
            "256 stacks that used 900 KiB",
            deep,
            [Some(32.0), None, None],
        ),
    ] {
        let costs = [
            ("resident memory", Gauge::KeptResident),
            ("page tables", Gauge::KeptTables),
            ("address space", Gauge::KeptAddresses),
        ];
        for ((cost, gauge), most) in costs.into_iter().zip(bounds) {
            table
                .row(&format!("{cost}, after {after}"), &job.read(gauge))
                .at_most(most.map(|most: f64| most * MIB));
        }
    }
}

/// Starts `size` generators that each write `BYTES` of stack, and ends them in no order.
fn end_shuffled<const BYTES: usize>(size: usize) {
    #[inline(never)]
    fn write<const BYTES: usize>() {
        black_box(&mut [0_u8; BYTES]);
    }
    let start = |_| {
        let mut generator = Generator::new(|out| {
            write::<BYTES>();
            out.yield_(());
        });
        assert!(generator.next().is_some());
        generator
    };
    let mut all: Vec<Generator<'static, ()>> = (0..size).map(start).collect();
    fastrand::Rng::with_seed(1).shuffle(&mut all);
    assert_eq!(all.into_iter().flatten().count(), 0);
}

/// Suspends `size` bodies, and only then finishes each.
fn live(size: usize) {
    enum Step {
        Paused(Detached<'static, usize, Step>),
        Done(usize),
    }
    let pause = |_| match reset(|p| Step::Done(shift(p, |k| Step::Paused(k.detach())))) {
        Step::Paused(k) => k,
        Step::Done(_) => unreachable!("the body shifts first"),
    };
    let paused: Vec<_> = (0..size).map(pause).collect();
    for (i, k) in paused.into_iter().enumerate() {
        assert!(matches!(k.resume(i), Step::Done(result) if result == i));
    }
}

fn nested_resets(size: usize) {
    fn depth(left: usize) -> usize {
        if left == 0 {
            0
        } else {
            1 + reset(|_| depth(left - 1))
        }
    }
    assert_eq!(depth(size), size);
}

fn nested_resumes(size: usize) {
    let resumes = reset(|p| {
        (0..size).for_each(|_| shift(p, |k| black_box(k.resume(())) + 1));
        0
    });
    assert_eq!(resumes, size);
}

fn driven(size: usize) {
    let Stream(resumes, _) = (0..size).fold(count(0), |Stream(_, k), _| k.resume(()));
    assert_eq!(resumes, size as u64);
}

fn multi_nested(size: usize) {
    let resumes = multi::reset(|p| {
        (0..size).for_each(|_| multi::shift0(p, |k| k.resume(()) + 1));
        0
    });
    assert_eq!(resumes, size);
}

fn replays(size: usize) {
    let resumes: usize =
        multi::reset(|p| multi::shift0(p, |k| (0..size).map(|_| k.resume(1)).sum()));
    assert_eq!(resumes, size);
}

/// The rest of a `multi` body, for a driver loop to resume.
struct Paused(Option<multi::Cont<'static, (), Paused>>);

fn control_loop(size: usize) {
    let p = multi::Prompt::new();
    let first = p.reset(move || {
        (0..size).for_each(|_| multi::control0(p, |k| Paused(Some(k.detach()))));
        Paused(None)
    });
    assert_eq!(drive(first, |k| p.reset(move || k.resume(()))), size);
}

fn iterated(size: usize) {
    let first = multi::reset(move |p| {
        multi::iterate(size, |left| {
            multi::shift0(p, |k| Paused(Some(k.detach())));
            if left == 1 {
                Break(())
            } else {
                Continue(left - 1)
            }
        });
        Paused(None)
    });
    assert_eq!(drive(first, |k| k.resume(())), size);
}

/// Resumes until the body ends, and counts the resumes.
fn drive(mut paused: Paused, resume: impl Fn(multi::Cont<'static, (), Paused>) -> Paused) -> usize {
    let mut resumes = 0;
    while let Paused(Some(k)) = paused {
        (paused, resumes) = (resume(k), resumes + 1);
    }
    resumes
}
