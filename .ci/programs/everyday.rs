//! Coroutines, stopping by return, bridges, searches and checkpoints, which need no feature.

#![deny(clippy::pedantic)]

use std::future::Future;
use std::ops::ControlFlow::{Break, Continue};
use std::pin::pin;
use std::task::{Context, Poll, Waker};

use ctl::search::{require, solutions};
use ctl::{AsyncGenerator, Bridge, Coroutine, CoroutineState, multi, scope};

fn poll_once<T>(future: impl Future<Output = T>) -> Poll<T> {
    pin!(future).poll(&mut Context::from_waker(Waker::noop()))
}

fn main() {
    let mut adder = Coroutine::new(|out, first: u32| first + out.yield_("more"));
    assert_eq!(adder.resume(1), CoroutineState::Yielded("more"));
    assert_eq!(adder.resume(2), CoroutineState::Complete(3));

    let mut stopped_at = None;
    scope(|s| {
        let mut numbers =
            s.generator(|out| stopped_at = (0..9).find(|&n| out.try_yield(n).is_err()));
        assert_eq!(numbers.nth(2), Some(2));
    });
    assert_eq!(stopped_at, Some(2));

    let bridge = Bridge::new(|awaiter| awaiter.try_await(async { 7 }).ok());
    assert_eq!(poll_once(bridge), Poll::Ready(Some(7)));
    let mut items = AsyncGenerator::new(|out, awaiter| out.yield_(awaiter.await_(async { 8 })));
    assert_eq!(poll_once(items.next()), Poll::Ready(Some(8)));

    let sums = solutions(|s| {
        let sum = s.fold(0..3, 0, |s, sum, _| Some(sum + s.choose([0, 1])?))?;
        require(sum == 2)
    });
    assert_eq!(sums.count(), 3);

    let sum: u32 = multi::reset(|p| {
        multi::iterate(4, |n| {
            let stops = n == 0 || multi::shift0(p, |k| k.resume(true) + k.resume(false));
            if stops { Break(n) } else { Continue(n - 1) }
        })
    });
    assert_eq!(sum, 10);

    // Were the crate `proc_macro` linked in, its impls would leave this type open.
    assert_eq!("".chars().collect::<Vec<char>>(), []);
}
