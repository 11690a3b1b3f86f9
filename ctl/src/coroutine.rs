//! Bodies that trade values with their caller.

use std::fmt;
use std::marker::PhantomData;
use std::ops::ControlFlow;

use crate::raw::{Invariant, Keeper, Producer};
use crate::yielder::Yielder;

/// A body that can pause. It yields a `T`, is resumed with an `A`, and in the end returns an `R`.
///
/// The body runs on a stack of its own, so it can yield from any depth of calls. It starts at the
/// first [`resume`](Self::resume), whose value is its second argument. Each later value is what
/// its [`yield_`](Yielder::yield_) returns.
///
/// ```
/// use ctl::Coroutine;
/// use ctl::CoroutineState::{Complete, Yielded};
///
/// let mut purse = Coroutine::new(|out, mut total: u32| {
///     while total < 100 {
///         total += out.yield_(100 - total);
///     }
///     "paid"
/// });
/// assert_eq!(purse.resume(20), Yielded(80));
/// assert_eq!(purse.resume(50), Yielded(30));
/// assert_eq!(purse.resume(50), Complete("paid"));
/// ```
///
/// A body that borrows comes from [`Scope::coroutine`](crate::Scope::coroutine).
///
/// Dropping a coroutine in mid-body ends the body. If that waits in
/// [`try_yield`](Yielder::try_yield), it gets an error, and returns by itself. If it waits in
/// `yield_`, it is [discarded](crate::Discarded).
#[doc(alias("fiber", "green thread"))]
#[must_use = "a coroutine does nothing until it is resumed"]
pub struct Coroutine<'a, T: 'a, A: 'a = (), R: 'a = ()> {
    producer: Producer<T, A, R>,
    borrows: Invariant<&'a ()>,
}

/// Why [`Coroutine::resume`] has returned.
///
/// ```
/// use ctl::{Coroutine, CoroutineState};
///
/// let mut once = Coroutine::new(|out, ()| out.yield_('a'));
/// assert_eq!(once.resume(()), CoroutineState::Yielded('a'));
/// assert_eq!(once.resume(()), CoroutineState::Complete(()));
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
#[must_use = "this holds what the coroutine has yielded or returned"]
pub enum CoroutineState<T, R> {
    /// The body has yielded this, and can be resumed.
    Yielded(T),
    /// The body has returned this, and has finished.
    Complete(R),
}

impl<T: 'static, A: 'static, R: 'static> Coroutine<'static, T, A, R> {
    /// Makes a coroutine from a body that borrows nothing.
    ///
    /// ```
    /// let mut doubler = ctl::Coroutine::new(|out, mut n: i32| loop {
    ///     n = out.yield_(2 * n);
    /// });
    /// assert_eq!(doubler.resume(21), ctl::CoroutineState::<_, ()>::Yielded(42));
    /// ```
    ///
    /// The body must keep [the rule on thread-locals](crate::manual::safety#thread-locals).
    ///
    /// # Panics
    ///
    /// If the system cannot map another stack.
    #[inline]
    pub fn new(body: impl FnOnce(&Yielder<T, A>, A) -> R + 'static) -> Self {
        // SAFETY: the body borrows nothing.
        unsafe { Self::new_unchecked(body).leakable() }
    }
}

impl<'a, T: 'a, A: 'a, R: 'a> Coroutine<'a, T, A, R> {
    /// Makes a coroutine from a body that borrows, without a scope.
    ///
    /// ```
    /// let mut total = 0;
    /// // SAFETY: the coroutine finishes in the next line.
    /// let mut adder = unsafe { ctl::Coroutine::<(), _>::new_unchecked(|_, n| total += n) };
    /// let _ = adder.resume(5);
    /// drop(adder);
    /// assert_eq!(total, 5);
    /// ```
    ///
    /// # Safety
    ///
    /// The coroutine must be dropped or finished before `'a` ends, and never leaked. Its frames may
    /// count on their destructors to end a borrow, as those of `std::thread::scope` do. The body
    /// must keep [the rule on thread-locals](crate::manual::safety#thread-locals).
    ///
    /// # Panics
    ///
    /// If the system cannot map another stack.
    #[inline]
    pub unsafe fn new_unchecked(body: impl FnOnce(&Yielder<T, A>, A) -> R + 'a) -> Self {
        // SAFETY: the caller's promise, and the yielder is only lent.
        unsafe { Self::giving_yielder(|yielder, first| body(&yielder, first)) }
    }

    /// Continues the body with `value`, until it yields or returns.
    ///
    /// ```
    /// let mut echo = ctl::Coroutine::<(), _, _>::new(|_, word: &str| word.len());
    /// assert_eq!(echo.resume("four"), ctl::CoroutineState::Complete(4));
    /// ```
    ///
    /// # Panics
    ///
    /// If the coroutine [has finished](Self::is_finished). A panic in the body passes through, with
    /// its payload, and finishes it.
    #[doc(alias("send", "continue"))]
    #[inline(always)]
    #[track_caller]
    pub fn resume(&mut self, value: A) -> CoroutineState<T, R> {
        match self.resume_unless_finished(value) {
            Some(state) => state,
            None => has_finished(),
        }
    }

    /// Whether the body has returned or panicked, so that it cannot be resumed.
    ///
    /// ```
    /// let mut idle = ctl::Coroutine::<()>::new(|_, ()| ());
    /// assert!(!idle.is_finished());
    /// let _ = idle.resume(());
    /// assert!(idle.is_finished());
    /// ```
    #[doc(alias = "done")]
    #[inline]
    #[must_use]
    pub fn is_finished(&self) -> bool {
        self.producer.is_finished()
    }
}

/// What generators, bridges and scopes are built from.
impl<'a, T: 'a, A: 'a, R: 'a> Coroutine<'a, T, A, R> {
    /// # Safety
    ///
    /// As for `new_unchecked`, and the yielder stays in the body.
    #[inline]
    pub(crate) unsafe fn giving_yielder(body: impl FnOnce(Yielder<T, A>, A) -> R + 'a) -> Self {
        Self {
            // SAFETY: the caller has the fiber ended within `'a`, which all the types outlive.
            producer: unsafe { Producer::new(|outlet, first| body(Yielder(outlet), first)) },
            borrows: PhantomData,
        }
    }

    #[inline(always)]
    #[track_caller]
    pub(crate) fn resume_unless_finished(&mut self, value: A) -> Option<CoroutineState<T, R>> {
        Some(match self.producer.resume(value)? {
            ControlFlow::Continue(item) => CoroutineState::Yielded(item),
            ControlFlow::Break(result) => CoroutineState::Complete(result),
        })
    }

    /// Lets a drop leak the body, where panics abort and it cannot be unwound.
    ///
    /// # Safety
    ///
    /// No destructor in the body has to run, and the coroutine goes into no keeper.
    #[inline]
    pub(crate) unsafe fn leakable(self) -> Self {
        // SAFETY: the caller's promise.
        unsafe { self.producer.allow_leak() };
        self
    }

    /// # Safety
    ///
    /// The coroutine is new, and `keeper` is closed within `'a`, which the handle cannot outlive.
    #[inline]
    pub(crate) unsafe fn kept_in(self, keeper: &Keeper) -> Self {
        // SAFETY: the caller's promise.
        unsafe { self.producer.keep_in(keeper) };
        self
    }
}

#[cold]
#[track_caller]
fn has_finished() -> ! {
    panic!(
        "cannot resume a coroutine that has finished: stop at `CoroutineState::Complete`, or ask \
         `is_finished` first"
    )
}

// The field does the work, but the drop check must see that it uses `'a` and the three types.
impl<T, A, R> Drop for Coroutine<'_, T, A, R> {
    #[inline]
    fn drop(&mut self) {}
}

impl<T, A, R> fmt::Debug for Coroutine<'_, T, A, R> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Coroutine")
            .field("finished", &self.is_finished())
            .finish_non_exhaustive()
    }
}
