//! Synchronous code that both waits and yields: a bridge around a generator.

use std::cell::Cell;
use std::rc::Rc;
use std::task::{Context, Poll, Waker};
use std::{fmt, future};

use crate::bridge::{self, Awaiter};
use crate::coroutine::{Coroutine, CoroutineState};
use crate::generator::Generator;
use crate::raw::Keeper;
use crate::yielder::Yielder;

/// A stream of what a synchronous body yields. The body can also wait for futures, as that of a
/// [`Bridge`](crate::Bridge) does.
///
/// ```
/// # #[tokio::main(flavor = "current_thread")] async fn main() {
/// async fn page(number: u32) -> [u32; 2] { [10 * number, 10 * number + 1] }
///
/// let mut rows = ctl::AsyncGenerator::new(|out, awaiter| {
///     for number in 1.. {
///         awaiter.await_(page(number)).into_iter().for_each(|row| out.yield_(row));
///     }
/// });
/// for expected in [10, 11, 20] {
///     assert_eq!(rows.next().await, Some(expected));
/// }
/// # }
/// ```
///
/// With the feature `stream`, it is a `Stream` and a `FusedStream` of futures-core. It is never
/// `Send`. A body that borrows comes from
/// [`Scope::async_generator`](crate::Scope::async_generator).
///
/// Dropping it in mid-body ends the body. If that waits in [`try_yield`](Yielder::try_yield) or
/// [`try_await`](Awaiter::try_await), it gets an error, and returns by itself. Otherwise it is
/// [discarded](crate::Discarded).
#[doc(alias("stream", "AsyncIterator"))]
#[must_use = "a generator does nothing until it is asked for an item"]
pub struct AsyncGenerator<'a, T: 'a> {
    bridge: Coroutine<'a, (), Waker>,
    /// Full when the bridge has paused for an item, and not for a future.
    item: Rc<Cell<Option<T>>>,
}

impl<T: 'static> AsyncGenerator<'static, T> {
    /// Makes an async generator from a body that borrows nothing.
    ///
    /// ```
    /// # #[tokio::main(flavor = "current_thread")] async fn main() {
    /// let mut one = ctl::AsyncGenerator::new(|out, awaiter| out.yield_(awaiter.await_(async { 1 })));
    /// assert_eq!((one.next().await, one.next().await), (Some(1), None));
    /// # }
    /// ```
    ///
    /// The body must keep [the rule on thread-locals](crate::manual::safety#thread-locals).
    ///
    /// # Panics
    ///
    /// If the system cannot map another stack. It takes two, the second at the first `next`.
    #[inline]
    pub fn new(body: impl FnOnce(&Yielder<T>, &Awaiter) + 'static) -> Self {
        // SAFETY: the body borrows nothing.
        unsafe { Self::start(body, None) }
    }
}

impl<'a, T: 'a> AsyncGenerator<'a, T> {
    /// # Safety
    ///
    /// With a keeper, as for [`Coroutine::kept_in`]. Without one, the body borrows nothing.
    #[inline]
    pub(crate) unsafe fn start(
        body: impl FnOnce(&Yielder<T>, &Awaiter) + 'a,
        keeper: Option<&Keeper>,
    ) -> Self {
        let item: Rc<Cell<Option<T>>> = Rc::default();
        let (slot, may_leak) = (Rc::clone(&item), keeper.is_none());
        let relay = move |awaiter: &Awaiter| {
            // SAFETY: the loop below drops it. If that leaks it, it borrows only the awaiter, which
            // no other thread can see, and it never runs again.
            let items = unsafe {
                let items = Coroutine::new_unchecked(|out, ()| body(out, awaiter));
                Generator(if may_leak { items.leakable() } else { items })
            };
            for item in items {
                assert!(
                    !awaiter.is_polling(),
                    "cannot yield from an `AsyncGenerator` inside a future that its awaiter is \
                     polling: let the future return the item, and yield it afterwards"
                );
                slot.set(Some(item));
                if awaiter.pause().is_err() {
                    return;
                }
            }
        };
        // SAFETY: the caller's promise.
        let bridge = unsafe {
            match keeper {
                Some(keeper) => bridge::coroutine(relay).kept_in(keeper),
                None => bridge::coroutine(relay).leakable(),
            }
        };
        Self { bridge, item }
    }

    /// The next item, or `None` from the time that the body has ended.
    ///
    /// Dropping the future loses no item, so it may be a branch of `select!`, or have a timeout:
    ///
    /// ```
    /// # #[tokio::main(flavor = "current_thread")] async fn main() {
    /// let (sender, receiver) = tokio::sync::oneshot::channel();
    /// let mut slow = ctl::AsyncGenerator::new(|out, awaiter| out.yield_(awaiter.await_(receiver)));
    /// assert!(tokio::time::timeout(std::time::Duration::ZERO, slow.next()).await.is_err());
    /// sender.send("late").unwrap();
    /// assert_eq!(slow.next().await, Some(Ok("late")));
    /// # }
    /// ```
    ///
    /// # Panics
    ///
    /// A panic in the body passes through, and ends it. It also panics if the body yields from
    /// inside a future that its awaiter is polling.
    pub async fn next(&mut self) -> Option<T> {
        future::poll_fn(|context| self.poll_item(context)).await
    }

    #[inline(always)]
    fn poll_item(&mut self, context: &mut Context<'_>) -> Poll<Option<T>> {
        match self.bridge.resume_unless_finished(context.waker().clone()) {
            Some(CoroutineState::Yielded(())) => match self.item.take() {
                Some(item) => Poll::Ready(Some(item)),
                None => Poll::Pending,
            },
            Some(CoroutineState::Complete(())) | None => Poll::Ready(None),
        }
    }
}

#[cfg(feature = "stream")]
#[cfg_attr(not(docsrs), doc = badge!("stream"))]
impl<T> futures_core::Stream for AsyncGenerator<'_, T> {
    type Item = T;

    #[inline]
    fn poll_next(self: std::pin::Pin<&mut Self>, context: &mut Context<'_>) -> Poll<Option<T>> {
        self.get_mut().poll_item(context)
    }
}

#[cfg(feature = "stream")]
#[cfg_attr(not(docsrs), doc = badge!("stream"))]
impl<T> futures_core::FusedStream for AsyncGenerator<'_, T> {
    fn is_terminated(&self) -> bool {
        self.bridge.is_finished()
    }
}

impl<T> fmt::Debug for AsyncGenerator<'_, T> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("AsyncGenerator")
            .field("finished", &self.bridge.is_finished())
            .finish_non_exhaustive()
    }
}
