//! Coroutines, stopping early, `iter!` and the bridge: what programs that own things do all day.

use std::future;
use std::hint::black_box;
use std::pin::{Pin, pin};
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};
use std::task::{Context, Poll, Wake, Waker};

use ctl::{Bridge, Coroutine, CoroutineState, Generator, Yielder};
use ctl_benches::harness::{Measure, Table, Timer};
use genawaiter::stack::{Co, let_gen_using};

use crate::switching::{BATCH, batch};

pub fn rows(table: &mut Table) {
    table.section("Coroutines and async");
    table
        .row(
            "a `Coroutine` round trip",
            &batch("coroutine/ctl", round_trips),
        )
        .beside(
            "bare corosensei",
            &batch("coroutine/corosensei", bare_round_trips),
        )
        .at_most(1.5);
    table
        .row("an item of `iter!`", &batch("iter/ctl", iter_items))
        .beside("`genawaiter`", &batch("iter/genawaiter", genawaiter_items))
        .at_most(1.0);
    let waits = |id: &str, run: fn()| Measure::time(id, move |timer| timer.iter(run)).per(BATCH);
    table
        .row(
            "a pending wait in a `Bridge`",
            &waits("wait/bridge", || spin(in_a_bridge())),
        )
        .beside(
            "in an `async` block",
            &waits("wait/async", || spin(in_a_block())),
        )
        .at_most(3.0);
    stops(table);
}

fn stops(table: &mut Table) {
    fn owning(
        emit: impl Fn(&Yielder<u64>, u64) -> Option<()> + 'static,
    ) -> Generator<'static, u64> {
        Generator::new(move |out| {
            let items: Vec<u64> = black_box(vec![1, 2, 3]);
            items.iter().try_for_each(|&item| emit(out, item));
        })
    }
    let polite = |out: &Yielder<u64>, item: u64| out.try_yield(item).ok();
    let blunt = |out: &Yielder<u64>, item: u64| {
        out.yield_(item);
        Some(())
    };
    let whole = Measure::time("stop/whole", move |timer| {
        timer.iter(|| owning(polite).sum::<u64>())
    });
    let returns = Measure::time("stop/try_yield", move |timer| {
        timer.iter(|| owning(polite).next())
    });
    let unwinds = Measure::time("stop/yield", move |timer| {
        timer.iter(|| owning(blunt).next())
    });
    table
        .row(
            "a generator that owns a `Vec`, stopped in `try_yield`",
            &returns,
        )
        .beside("run to its third item and end", &whole)
        .at_most(1.5);
    table
        .row(
            "a generator that owns a `Vec`, stopped in `yield_`",
            &unwinds,
        )
        .beside("run to its third item and end", &whole);
}

fn round_trips(timer: Timer) {
    let mut adder = Coroutine::new(|out, mut total: u64| {
        loop {
            total = total.wrapping_add(out.yield_(total));
        }
    });
    let mut step = |n: u64| match adder.resume(n) {
        CoroutineState::Yielded(total) => Some(total),
        CoroutineState::Complete(()) => None,
    };
    timer.iter(|| (0..BATCH).map_while(&mut step).fold(0, u64::wrapping_add));
}

fn bare_round_trips(timer: Timer) {
    let mut adder = corosensei::Coroutine::<_, _, ()>::new(|out, mut total: u64| {
        loop {
            total = total.wrapping_add(out.suspend(total));
        }
    });
    let mut step = |n: u64| adder.resume(n).as_yield();
    timer.iter(|| (0..BATCH).map_while(&mut step).fold(0, u64::wrapping_add));
}

fn iter_items(timer: Timer) {
    let numbers: Vec<u64> = (0..BATCH).collect();
    timer.iter(|| {
        let numbers = black_box(&numbers);
        ctl::iter! { for &n in numbers { yield n; } }.sum::<u64>()
    });
}

/// Its faster form, which allocates nothing, and so cannot be returned from a function.
fn genawaiter_items(timer: Timer) {
    let numbers: Vec<u64> = (0..BATCH).collect();
    timer.iter(|| {
        let numbers = black_box(&numbers);
        let_gen_using!(items, |out: Co<'_, u64>| async move {
            for &n in numbers {
                out.yield_(n).await;
            }
        });
        items.into_iter().sum::<u64>()
    });
}

fn in_a_bridge() -> impl Future<Output = ()> {
    Bridge::new(|awaiter| (0..BATCH).for_each(|_| awaiter.await_(pending_once())))
}

async fn in_a_block() {
    for _ in 0..BATCH {
        pending_once().await;
    }
}

fn pending_once() -> impl Future<Output = ()> {
    let mut has_waited = false;
    future::poll_fn(move |context| {
        if std::mem::replace(&mut has_waited, true) {
            return Poll::Ready(());
        }
        context.waker().wake_by_ref();
        Poll::Pending
    })
}

/// The least that an executor can do, so that it hides none of the task's cost.
fn spin(task: impl Future<Output = ()>) {
    struct Flag(AtomicBool);
    impl Wake for Flag {
        fn wake(self: Arc<Self>) {
            self.wake_by_ref();
        }
        fn wake_by_ref(self: &Arc<Self>) {
            self.0.store(true, Relaxed);
        }
    }
    let flag = Arc::new(Flag(AtomicBool::new(false)));
    let waker = Waker::from(Arc::clone(&flag));
    let task: Pin<&mut dyn Future<Output = ()>> = pin!(task);
    let mut task = black_box(task);
    while task
        .as_mut()
        .poll(&mut Context::from_waker(&waker))
        .is_pending()
    {
        assert!(
            flag.0.load(Relaxed),
            "a pending task has arranged to be woken"
        );
        flag.0.store(false, Relaxed);
    }
}
