//! Bodies that wait for futures.

use std::future::pending;
use std::pin::Pin;
use std::sync::Arc;
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};
use std::task::Poll::{Pending, Ready};
use std::task::{Context, Wake, Waker};

use ctl::{AsyncGenerator, Bridge, scope};

use crate::support::{Trace, later, line_below, message_of, panic_of, poll, throw};

#[derive(Default)]
struct Task(AtomicUsize);

impl Wake for Task {
    fn wake(self: Arc<Self>) {
        self.0.fetch_add(1, Relaxed);
    }
}

#[test]
fn the_body_starts_at_the_first_poll_and_is_pending_when_its_future_is() {
    let trace = &Trace::default();
    scope(|s| {
        let mut bridge = s.bridge(|awaiter| {
            let local = String::from("borrowed");
            trace.note(awaiter.await_(async { "ready" }));
            trace.note(awaiter.await_(later(&local)));
            awaiter.try_await(later(7))
        });
        assert_eq!(trace.take(), "");
        assert_eq!((poll(&mut bridge), trace.take()), (Pending, "ready".into()));
        assert_eq!(
            (poll(&mut bridge), trace.take()),
            (Pending, "borrowed".into())
        );
        assert_eq!(poll(&mut bridge), Ready(Ok(7)));
        assert!(message_of(|| poll(&mut bridge)).contains("bridge that has finished"));
    });
}

#[test]
fn each_poll_wakes_its_own_task_and_keeps_none_alive() {
    let mut bridge = Bridge::new(|awaiter| (0..2).for_each(|_| awaiter.await_(later(()))));
    let mut items = AsyncGenerator::new(|out, awaiter| out.yield_(awaiter.await_(later(1))));
    let wakes = |future: Pin<&mut dyn Future<Output = ()>>| {
        let task = Arc::new(Task::default());
        let _ = future.poll(&mut Context::from_waker(&Waker::from(task.clone())));
        Arc::into_inner(task)
            .expect("no waker is kept")
            .0
            .into_inner()
    };
    assert_eq!(
        [(); 3].map(|()| wakes(std::pin::pin!(&mut bridge))),
        [1, 1, 0]
    );
    let next = |()| wakes(std::pin::pin!(async { _ = items.next().await }));
    assert_eq!([(); 3].map(next), [1, 0, 0]);
}

#[test]
fn a_refused_wait_drops_its_future_unpolled() {
    let trace = &Trace::default();
    let future = || {
        let guard = trace.guard("future");
        async move { (trace.note("polled"), guard) }
    };
    let body = |awaiter: &ctl::Awaiter| {
        let _ = awaiter.try_await(pending::<()>());
        trace.note(awaiter.try_await(future()).is_err());
        awaiter.await_(future());
    };
    assert!(scope(|s| poll(s.bridge(body))).is_pending());
    assert_eq!(trace.take(), "future true future");
}

#[test]
fn bridges_nest() {
    let mut outer = Bridge::new(|outer| {
        1 + outer.await_(async { 10 + Bridge::new(|inner| inner.await_(later(100))).await })
    });
    assert_eq!([poll(&mut outer), poll(&mut outer)], [Pending, Ready(111)]);
}

#[test]
fn an_awaiter_inside_its_own_future_panics_and_stays_usable() {
    let mut bridge = Bridge::new(|awaiter| {
        let line = line_below(1);
        let nested = async { awaiter.await_(async {}) };
        let (message, place) = panic_of(|| awaiter.await_(nested));
        assert!(message.contains("inside a future that it is polling") && place == line);
        awaiter.await_(later(5))
    });
    assert_eq!([poll(&mut bridge), poll(&mut bridge)], [Pending, Ready(5)]);
}

#[test]
fn a_yield_inside_an_awaited_future_panics_and_ends_the_body() {
    let trace = Trace::default();
    let guard = trace.guard("frame");
    let mut items = AsyncGenerator::new(move |out, awaiter| {
        let _frame = guard;
        awaiter.await_(async { out.yield_(1) });
    });
    assert!(message_of(|| poll(items.next())).contains("cannot yield from an `AsyncGenerator`"));
    assert_eq!(
        (poll(items.next()), trace.take()),
        (Ready(None), "frame".into())
    );
}

#[test]
fn a_panic_comes_out_of_the_poll_and_ends_the_body() {
    let mut bridge = Bridge::<()>::new(|awaiter| awaiter.await_(async { throw("future") }));
    assert_eq!(message_of(|| poll(&mut bridge)), "future");
    assert_eq!(format!("{bridge:?}"), "Bridge { finished: true, .. }");
}

#[test]
fn an_async_generator_is_fused_and_loses_nothing_with_a_dropped_future() {
    let mut items = AsyncGenerator::new(|out, awaiter| {
        out.yield_(1);
        out.yield_(awaiter.await_(later(2)));
    });
    let polls = [(); 5].map(|()| poll(items.next()));
    assert_eq!(
        polls,
        [
            Ready(Some(1)),
            Pending,
            Ready(Some(2)),
            Ready(None),
            Ready(None)
        ]
    );
}

#[test]
fn an_async_generator_that_is_cancelled_one_way_is_refused_the_other() {
    let trace = &Trace::default();
    scope(|s| {
        let _ = poll(
            s.async_generator(|out, awaiter| {
                let first = out.try_yield(());
                trace.note(first.is_err() && awaiter.try_await(async {}).is_err());
            })
            .next(),
        );
        let _ = poll(
            s.async_generator(|out, awaiter| {
                let first = awaiter.try_await(pending::<()>());
                trace.note(first.is_err() && out.try_yield(()).is_err());
                let _frame = trace.guard("frame");
                out.yield_(());
                trace.note("unreachable");
            })
            .next(),
        );
    });
    assert_eq!(trace.take(), "true true frame");
}

#[cfg(feature = "stream")]
#[test]
fn an_async_generator_is_a_stream() {
    use futures_core::{FusedStream, Stream};

    let mut items = AsyncGenerator::new(|out, _| out.yield_('a'));
    let mut next = || {
        let item = poll(std::future::poll_fn(|context| {
            Pin::new(&mut items).poll_next(context)
        }));
        (item, items.is_terminated())
    };
    assert_eq!(
        [next(), next()],
        [(Ready(Some('a')), false), (Ready(None), true)]
    );
}
