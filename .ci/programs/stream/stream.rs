//! The feature `stream`.

#![deny(clippy::pedantic)]

use std::pin::Pin;
use std::task::{Context, Poll, Waker};

use futures_core::Stream;

fn main() {
    let mut items =
        ctl::AsyncGenerator::new(|out, awaiter| out.yield_(awaiter.await_(async { 7 })));
    let mut poll = || Pin::new(&mut items).poll_next(&mut Context::from_waker(Waker::noop()));
    assert_eq!([poll(), poll()], [Poll::Ready(Some(7)), Poll::Ready(None)]);
}
