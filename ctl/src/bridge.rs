//! Synchronous code that waits for futures.
//!
//! A bridge is a coroutine that is resumed with a waker, and yields whenever a future is pending.
//! The body polls that future itself, since the future may borrow the body's locals.

use std::cell::RefCell;
use std::fmt;
use std::pin::{Pin, pin};
use std::task::{Context, Poll, Waker};

use crate::coroutine::{Coroutine, CoroutineState};
use crate::raw::Cancelled;
use crate::yielder::Yielder;

/// A future that runs a synchronous body, which can wait for other futures through an [`Awaiter`].
///
/// The body has a stack of its own, so it can wait from any depth of ordinary calls, such as the
/// `read` that a synchronous parser makes. While it waits, the thread runs other tasks. It starts
/// at the first poll, and works with any executor.
///
/// ```
/// # #[tokio::main(flavor = "current_thread")] async fn main() {
/// async fn price(item: &str) -> usize { item.len() }
///
/// let sorted = ctl::Bridge::new(|awaiter| {
///     let mut items = ["melon", "fig", "pear"];
///     items.sort_by_key(|item| awaiter.await_(price(item)));
///     items
/// });
/// assert_eq!(sorted.await, ["fig", "pear", "melon"]);
/// # }
/// ```
///
/// A bridge is never `Send`, since no bound can describe the frames on its stack. Run it with
/// `block_on` or `spawn_local`. A body that borrows comes from
/// [`Scope::bridge`](crate::Scope::bridge).
///
/// Dropping a bridge in mid-body ends the body. If that waits in
/// [`try_await`](Awaiter::try_await), it gets an error, and returns by itself. If it waits in
/// [`await_`](Awaiter::await_), it is [discarded](crate::Discarded).
///
/// # Panics
///
/// A poll panics once the bridge has finished. A panic in the body comes out of the poll, and
/// finishes it.
#[doc(alias("block_in_place", "SyncIoBridge"))]
#[must_use = "a bridge does nothing until it is awaited"]
pub struct Bridge<'a, R: 'a>(pub(crate) Coroutine<'a, (), Waker, R>);

/// The way to wait for a future, in the body of a [`Bridge`] or an
/// [`AsyncGenerator`](crate::AsyncGenerator).
///
/// Keep it in an adapter, and code that wants a `Read` or a `Write` can use an asynchronous one:
///
/// ```
/// use std::io::{self, Read};
/// use tokio::io::{AsyncRead, AsyncReadExt};
///
/// struct Waiting<'a, T>(&'a ctl::Awaiter, T);
///
/// impl<T: AsyncRead + Unpin> Read for Waiting<'_, T> {
///     fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
///         self.0.try_await(self.1.read(buffer))?
///     }
/// }
///
/// # #[tokio::main(flavor = "current_thread")] async fn main() {
/// let text = ctl::Bridge::new(|awaiter| io::read_to_string(Waiting(awaiter, &b"hello"[..])));
/// assert_eq!(text.await.unwrap(), "hello");
/// # }
/// ```
pub struct Awaiter {
    yielder: Yielder<(), Waker>,
    /// The waker of the poll in progress, borrowed while a future is being polled. It is dropped
    /// before each suspension, so it is never stale, and keeps no task alive.
    waker: RefCell<Option<Waker>>,
}

impl<R: 'static> Bridge<'static, R> {
    /// Makes a bridge from a body that borrows nothing.
    ///
    /// ```
    /// # #[tokio::main(flavor = "current_thread")] async fn main() {
    /// let sum = ctl::Bridge::new(|awaiter| 1 + awaiter.await_(async { 2 }));
    /// assert_eq!(sum.await, 3);
    /// # }
    /// ```
    ///
    /// The body must keep [the rule on thread-locals](crate::manual::safety#thread-locals).
    ///
    /// # Panics
    ///
    /// If the system cannot map another stack.
    #[inline]
    pub fn new(body: impl FnOnce(&Awaiter) -> R + 'static) -> Self {
        // SAFETY: the body borrows nothing.
        Self(unsafe { coroutine(body).leakable() })
    }
}

impl<'a, R: 'a> Bridge<'a, R> {
    /// Makes a bridge from a body that borrows, without a scope.
    ///
    /// ```
    /// # #[tokio::main(flavor = "current_thread")] async fn main() {
    /// let word = String::from("four");
    /// // SAFETY: this is `main`, whose future the runtime does not leak.
    /// let length = unsafe { ctl::Bridge::new_unchecked(|_| word.len()) };
    /// assert_eq!(length.await, 4);
    /// # }
    /// ```
    ///
    /// # Safety
    ///
    /// As for [`Coroutine::new_unchecked`]: the bridge must be dropped or finished before `'a` ends,
    /// and never leaked. To await it at once is not enough, because the caller of an `async fn` can
    /// pass that function's future to `mem::forget`.
    ///
    /// # Panics
    ///
    /// If the system cannot map another stack.
    #[inline]
    pub unsafe fn new_unchecked(body: impl FnOnce(&Awaiter) -> R + 'a) -> Self {
        // SAFETY: the caller's promise.
        Self(unsafe { coroutine(body) })
    }
}

/// The coroutine inside a bridge.
///
/// # Safety
///
/// As for [`Coroutine::new_unchecked`].
#[inline]
pub(crate) unsafe fn coroutine<'a, R>(
    body: impl FnOnce(&Awaiter) -> R + 'a,
) -> Coroutine<'a, (), Waker, R> {
    let body = |yielder: Yielder<(), Waker>, waker: Waker| {
        let waker = RefCell::new(Some(waker));
        body(&Awaiter { yielder, waker })
    };
    // SAFETY: the caller's promise, and the awaiter is only lent.
    unsafe { Coroutine::giving_yielder(body) }
}

impl<R> Future for Bridge<'_, R> {
    type Output = R;

    #[inline(always)]
    #[track_caller]
    fn poll(mut self: Pin<&mut Self>, context: &mut Context<'_>) -> Poll<R> {
        match self.0.resume_unless_finished(context.waker().clone()) {
            Some(CoroutineState::Yielded(())) => Poll::Pending,
            Some(CoroutineState::Complete(result)) => Poll::Ready(result),
            None => panic!("cannot poll a bridge that has finished: await it only once"),
        }
    }
}

impl Awaiter {
    /// Waits for `future`, as `.await` would, and returns its output.
    ///
    /// ```
    /// # #[tokio::main(flavor = "current_thread")] async fn main() {
    /// let (sender, receiver) = tokio::sync::oneshot::channel();
    /// let doubled = ctl::Bridge::new(|awaiter| awaiter.await_(receiver).map(|n: u8| 2 * n));
    /// let (doubled, _) = tokio::join!(doubled, async { sender.send(21) });
    /// assert_eq!(doubled, Ok(42));
    /// # }
    /// ```
    ///
    /// If the bridge is dropped instead, this does not return, but unwinds with
    /// [`Discarded`](crate::Discarded). Async code is often cancelled so, by a timeout for one.
    /// Where the body holds a lock or a buffered writer, use [`try_await`](Self::try_await).
    ///
    /// # Panics
    ///
    /// If it is called from inside a future that this awaiter is polling.
    #[doc(alias("await", "block_on"))]
    #[inline(always)]
    #[track_caller]
    pub fn await_<F: IntoFuture>(&self, future: F) -> F::Output {
        self.yielder.0.go_on_or_discard();
        let mut future = pin!(future.into_future());
        loop {
            if let Poll::Ready(output) = self.poll(future.as_mut()) {
                return output;
            }
            self.waker.replace(Some(self.yielder.yield_(())));
        }
    }

    /// Like [`await_`](Self::await_), but it lets the body stop by returning.
    ///
    /// ```
    /// # #[tokio::main(flavor = "current_thread")] async fn main() {
    /// use std::{future, time::Duration};
    ///
    /// let (sender, outcome) = tokio::sync::oneshot::channel();
    /// let stuck = ctl::Bridge::new(|awaiter| sender.send(awaiter.try_await(future::pending::<()>())));
    /// assert!(tokio::time::timeout(Duration::from_millis(1), stuck).await.is_err());
    /// assert!(outcome.await.unwrap().is_err());
    /// # }
    /// ```
    ///
    /// # Errors
    ///
    /// [`Cancelled`], by the rules of [`Yielder::try_yield`]. A call that fails at once drops
    /// `future`, and does not poll it.
    ///
    /// # Panics
    ///
    /// If it is called from inside a future that this awaiter is polling.
    #[inline(always)]
    #[track_caller]
    pub fn try_await<F: IntoFuture>(&self, future: F) -> Result<F::Output, Cancelled> {
        self.yielder.0.go_on()?;
        let mut future = pin!(future.into_future());
        loop {
            if let Poll::Ready(output) = self.poll(future.as_mut()) {
                return Ok(output);
            }
            self.waker.replace(Some(self.yielder.try_yield(())?));
        }
    }

    /// Ends the bridge's poll with nothing to wait for, and returns at the next.
    #[inline(always)]
    pub(crate) fn pause(&self) -> Result<(), Cancelled> {
        self.yielder.0.go_on()?;
        self.waker.take();
        self.waker.replace(Some(self.yielder.try_yield(())?));
        Ok(())
    }

    #[inline]
    pub(crate) fn is_polling(&self) -> bool {
        self.waker.try_borrow_mut().is_err()
    }

    /// Polls `future`. If it is pending, this gives up the waker, and the caller must suspend.
    #[inline]
    #[track_caller]
    fn poll<F: Future>(&self, future: Pin<&mut F>) -> Poll<F::Output> {
        let Ok(mut held) = self.waker.try_borrow_mut() else {
            panic!(
                "cannot use an `Awaiter` inside a future that it is polling: write `.await` there, \
                 or make a new `Bridge` for the synchronous part"
            )
        };
        let waker = held.as_ref().expect("a body that may go on has a waker");
        let poll = future.poll(&mut Context::from_waker(waker));
        if poll.is_pending() {
            *held = None;
        }
        poll
    }
}

impl<R> fmt::Debug for Bridge<'_, R> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Bridge")
            .field("finished", &self.0.is_finished())
            .finish_non_exhaustive()
    }
}

impl fmt::Debug for Awaiter {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Awaiter").finish_non_exhaustive()
    }
}
