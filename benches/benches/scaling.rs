//! How time and memory grow with the size of a job. Each starts cold, in a process of its own.

use std::hint::black_box;

use ctl::{Detached, multi, reset, shift};
use ctl_benches::harness::{Job, Table};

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
        "ten million resumes in a driver loop",
        "scale/driven",
        10 * MILLION,
        driven,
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
        "a million replays of one continuation",
        "scale/multi_replays",
        MILLION,
        replays,
    );
}

/// Adds the rows that hold a job to 12 times the time and memory of a tenth of it.
pub fn tenfold(table: &mut Table, title: &str, id: &str, size: usize, work: fn(usize)) -> Job {
    let [small, large] = [size / 10, size].map(|size| Job::new(id, size, work));
    for (cost, of) in [
        ("time", Job::time as fn(&Job) -> _),
        ("memory", Job::memory),
    ] {
        table
            .row(&format!("{title}, {cost}"), &of(&large))
            .beside("a tenth as many", &of(&small))
            .at_most(12.0);
    }
    large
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
