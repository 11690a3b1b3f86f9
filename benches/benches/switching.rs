//! The one-shot core's operations, one at a time, beside the bare stack switch under them.

use std::hint::black_box;
use std::panic;

use corosensei::stack::DefaultStack;
use corosensei::{Coroutine, CoroutineResult, Yielder};
use ctl::{Detached, Generator, Prompt, abort, reset, shift};
use ctl_benches::harness::{Measure, Table, Timer};

/// How many switches a timed call makes, and so how deep the nested handlers go.
pub const BATCH: u64 = 1000;
const ROUND_TRIP: &str = "a bare corosensei round trip";

pub fn rows(table: &mut Table) {
    let round_trip = batch("switch/corosensei", bare_round_trips);
    let pair = batch("switch/nested", nested_resumes);
    table.section("Switching");
    switches(table, &round_trip, &pair);
    resets(table, &pair);
    bursts(table);
    table.section("Discarding");
    discards(table, &round_trip);
}

pub fn batch(id: &str, routine: fn(Timer)) -> Measure {
    Measure::time(id, routine).per(BATCH)
}

fn switches(table: &mut Table, round_trip: &Measure, nested: &Measure) {
    let yields = batch("switch/generator", yields);
    let driven = batch("switch/driven", |timer| driven_resumes(timer, 0));
    let across = batch("switch/across_100", |timer| driven_resumes(timer, 100));
    let cps = batch("switch/boxed_cps", boxed_cps);

    table
        .row("a generator's yield and next", &yields)
        .beside(ROUND_TRIP, round_trip)
        .at_most(1.5);
    table
        .row("shift and resume, nested in the handler", nested)
        .beside(ROUND_TRIP, round_trip)
        .at_most(3.5);
    table
        .row("shift and resume, in a driver loop", &driven)
        .beside(ROUND_TRIP, round_trip)
        .at_most(3.5);
    table
        .row("shift and resume, in a driver loop", &driven)
        .beside("boxed, trampolined CPS", &cps)
        .at_most(1.0);
    table
        .row("a shift across 100 inner prompts", &across)
        .beside("across none", &driven)
        .at_most(1.3);
}

fn resets(table: &mut Table, pair: &Measure) {
    let returning = Measure::time("reset/returning", |timer| {
        timer.iter(|| reset(|_| black_box(1_u64)));
    });
    let shifting = Measure::time("reset/shifting", |timer| {
        timer.iter(|| reset(|p| shift(p, |k| k.resume(black_box(1_u64)))));
    });
    let bare_returning = Measure::time("reset/corosensei", |timer| {
        bare_lifetimes(timer, |_, value| value);
    });
    let bare_suspending = Measure::time("reset/corosensei_suspending", |timer| {
        bare_lifetimes(timer, |yielder, _| yielder.suspend(()));
    });
    let title = "a reset with one shift and one resume";
    table
        .row("a reset that returns", &returning)
        .beside("a bare coroutine that returns", &bare_returning)
        .at_most(2.5);
    table
        .row(title, &shifting)
        .beside("the reset alone", &returning);
    table
        .row(title, &shifting)
        .beside("the shift and resume alone", pair);
    table
        .row(title, &shifting)
        .beside("a bare coroutine that does so", &bare_suspending);
}

/// Tasks that come and go together, so that many stacks are needed at once, again and again.
fn bursts(table: &mut Table) {
    let of = |size: u64| {
        let burst = move || {
            let all: Vec<_> = (0..size)
                .map(|n| Generator::new(move |out| out.yield_(n)))
                .collect();
            all.into_iter().flatten().sum::<u64>()
        };
        Measure::time(&format!("burst/of_{size}"), move |timer| timer.iter(burst)).per(size)
    };
    let some = of(250);
    table
        .row("a generator in bursts of 2,000", &of(2000))
        .beside("in bursts of 250", &some)
        .at_most(3.0);
    table
        .row("a generator in bursts of 250", &some)
        .beside("in bursts of 10", &of(10));
}

fn discards(table: &mut Table, round_trip: &Measure) {
    let frames = |id, depth, exit| Measure::time(id, move |timer| leave_frames(timer, depth, exit));
    let one = frames("abort/one_frame", 1, Exit::Abort);
    let many = frames("abort/frames", 1000, Exit::Abort);
    let returns = frames("abort/returning", 1000, Exit::Return);
    let guarded = Measure::time("abort/destructors", |timer| {
        timer.iter(|| reset(|p| descend_guarded(1000, &|| abort(p, 0))));
    });
    let unguarding = Measure::time("abort/returning_destructors", |timer| {
        timer.iter(|| reset(|_| descend_guarded(1000, black_box(&|| 0))));
    });
    let panicking = Measure::time("abort/panicking", |timer| {
        timer.iter(|| {
            panic::catch_unwind(|| descend_guarded(1000, &|| panic::resume_unwind(Box::new(()))))
        });
    });
    table
        .row("`abort` through one frame", &one)
        .beside(ROUND_TRIP, round_trip);
    table
        .row("`abort` through 1,000 frames", &many)
        .beside("returning through them", &returns)
        .at_most(1.0);
    let title = "`abort` through 1,000 frames with destructors";
    table
        .row(title, &guarded)
        .beside("returning through them", &unguarding);
    table
        .row(title, &guarded)
        .beside("a panic through them", &panicking);
}

fn bare_round_trips(timer: Timer) {
    let mut counter = Coroutine::new(|yielder, ()| (0..u64::MAX).for_each(|i| yielder.suspend(i)));
    timer.iter(|| {
        (0..BATCH)
            .map_while(|_| counter.resume(()).as_yield())
            .sum::<u64>()
    });
}

fn yields(timer: Timer) {
    let mut counter = Generator::new(|yielder| (0..u64::MAX).for_each(|i| yielder.yield_(i)));
    timer.iter(|| (0..BATCH).map_while(|_| counter.next()).sum::<u64>());
}

fn nested_resumes(timer: Timer) {
    timer.iter(|| {
        reset(|p| {
            (0..BATCH).for_each(|i| shift(p, move |k| i + k.resume(())));
            0
        })
    });
}

/// An endless stream: a number, and the continuation that gives the rest.
pub struct Stream(pub u64, pub Detached<'static, (), Stream>);

/// Counts from zero, shifting each time across `inner` other prompts.
pub fn count(inner: usize) -> Stream {
    fn under(inner: usize, p: &Prompt<'static, Stream>) -> ! {
        if inner > 0 {
            reset::<()>(|_| under(inner - 1, p));
        }
        let mut i = 0;
        loop {
            shift(p, move |k| Stream(i, k.detach()));
            i += 1;
        }
    }
    reset(move |p| under(inner, p))
}

fn driven_resumes(timer: Timer, inner: usize) {
    sum_batches(timer, count(inner), |Stream(i, k)| (i, k.resume(())));
}

fn boxed_cps(timer: Timer) {
    struct Stream(u64, Box<dyn FnOnce() -> Stream>);
    fn count(i: u64) -> Stream {
        Stream(i, Box::new(move || count(i + 1)))
    }
    sum_batches(timer, count(0), |Stream(i, k)| (i, k()));
}

/// The driver loop, for a stream that each step consumes.
fn sum_batches<S>(timer: Timer, stream: S, step: impl Fn(S) -> (u64, S)) {
    let mut parked = Some(stream);
    timer.iter(|| {
        let (mut total, mut stream) = (0, parked.take().expect("each batch parks it again"));
        for _ in 0..BATCH {
            let (i, rest) = step(stream);
            (total, stream) = (total + i, rest);
        }
        parked = Some(stream);
        total
    });
}

/// Creates a coroutine on a reused stack, and resumes it until it ends.
fn bare_lifetimes(timer: Timer, body: impl Fn(&Yielder<u64, ()>, u64) -> u64 + Copy + 'static) {
    let mut stack = DefaultStack::default();
    timer.iter(|| {
        // SAFETY: the coroutine borrows only its stack, and ends within this call.
        let mut coroutine = unsafe { Coroutine::with_stack_unchecked(&mut stack, body) };
        loop {
            if let CoroutineResult::Return(value) = coroutine.resume(black_box(1)) {
                return value;
            }
        }
    });
}

#[derive(Clone, Copy)]
enum Exit {
    Abort,
    Return,
}

fn leave_frames(timer: Timer, depth: u64, exit: Exit) {
    timer.iter(|| reset(|p| descend(p, black_box(depth), black_box(exit))));
}

/// Both exits leave the very same frames. `black_box` keeps the call out of tail position, and the
/// recursion from becoming a loop.
#[inline(never)]
fn descend(p: &Prompt<'_, u64>, depth: u64, exit: Exit) -> u64 {
    match (depth, exit) {
        (1, Exit::Abort) => abort(p, 0),
        (1, Exit::Return) => 0,
        _ => black_box(descend(p, depth - 1, exit)) + 1,
    }
}

#[inline(never)]
fn descend_guarded(depth: u64, exit: &dyn Fn() -> u64) -> u64 {
    struct Guard;
    impl Drop for Guard {
        fn drop(&mut self) {
            black_box(self);
        }
    }
    let _guard = Guard;
    if depth == 1 {
        exit()
    } else {
        descend_guarded(depth - 1, exit) + 1
    }
}
