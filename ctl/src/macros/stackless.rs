//! What `iter!` expands to: an `async` block that leaves each item in a slot, and is pending once.
//!
//! The block owns its way to the slot. Through a thread-local, an item could land in the slot of
//! another iterator, whenever a generator suspends across this one.

#![forbid(unsafe_code)]
#![expect(
    missing_debug_implementations,
    reason = "users cannot name these types"
)]

use std::cell::Cell;
use std::iter::FusedIterator;
use std::pin::Pin;
use std::rc::Rc;
use std::task::{Context, Poll, Waker};

pub struct Slot<T>(Rc<Cell<Option<T>>>);

/// Is pending once, while the iterator takes the item. If something else has polled it, the item
/// stays in the slot, where the next `yield` or the end of the body finds it.
pub struct Pause {
    is_over: bool,
}

struct Iter<T, F: Future> {
    /// `None` once it has ended.
    body: Option<Pin<Box<F>>>,
    slot: Slot<T>,
    /// Turns the error of a `try` body into its last item.
    last: fn(F::Output) -> Option<T>,
}

/// `iter! { .. }`
#[inline]
pub fn iter<T, F: Future<Output = ()>>(
    body: impl FnOnce(Slot<T>) -> F,
) -> impl FusedIterator<Item = T> {
    Iter::new(body, |()| None)
}

/// `iter! { try { .. } }`
#[inline]
pub fn try_iter<T, E, F: Future<Output = Result<(), E>>>(
    body: impl FnOnce(Slot<Result<T, E>>) -> F,
) -> impl FusedIterator<Item = Result<T, E>> {
    Iter::new(body, |outcome| outcome.err().map(Err))
}

impl<T, F: Future> Iter<T, F> {
    #[inline]
    fn new(body: impl FnOnce(Slot<T>) -> F, last: fn(F::Output) -> Option<T>) -> Self {
        let slot = Slot(Rc::default());
        let body = Some(Box::pin(body(Slot(Rc::clone(&slot.0)))));
        Self { body, slot, last }
    }
}

impl<T, F: Future> Iterator for Iter<T, F> {
    type Item = T;

    #[inline]
    fn next(&mut self) -> Option<T> {
        // Taken out meanwhile, so that a panic ends the iterator.
        let mut body = self.body.take()?;
        let poll = body.as_mut().poll(&mut Context::from_waker(Waker::noop()));
        match (poll, self.slot.0.take()) {
            (Poll::Pending, Some(item)) => {
                self.body = Some(body);
                Some(item)
            }
            (Poll::Ready(outcome), None) => (self.last)(outcome),
            (Poll::Pending, None) => panic!(
                "the body of an `iter!` has awaited a future that is not ready. An iterator cannot \
                 wait: use `ctl::AsyncGenerator`"
            ),
            (Poll::Ready(_), Some(_)) => strayed(),
        }
    }
}

impl<T, F: Future> FusedIterator for Iter<T, F> {}

impl<T> Slot<T> {
    #[inline]
    pub fn yield_(&self, value: T) -> Pause {
        if self.0.replace(Some(value)).is_some() {
            strayed();
        }
        Pause { is_over: false }
    }
}

impl Future for Pause {
    type Output = ();

    #[inline]
    fn poll(mut self: Pin<&mut Self>, _: &mut Context<'_>) -> Poll<()> {
        if self.is_over {
            return Poll::Ready(());
        }
        self.is_over = true;
        Poll::Pending
    }
}

/// An item is still in the slot, so something other than the iterator has polled its `yield`.
#[cold]
fn strayed() -> ! {
    panic!(
        "a `yield` of an `iter!` has run inside another future, and its item would be lost: move \
         it directly into the body, or use `ctl::generator!`"
    )
}
