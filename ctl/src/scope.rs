//! Bodies that borrow, and yet outlive the call that made them.

use std::fmt;
use std::marker::PhantomData;
use std::panic::{self, AssertUnwindSafe};

use crate::async_generator::AsyncGenerator;
use crate::bridge::{self, Awaiter, Bridge};
use crate::control::{Cont, Detached};
use crate::coroutine::Coroutine;
use crate::generator::Generator;
use crate::raw::{Discarded, Invariant, Keeper};
use crate::yielder::Yielder;

/// Keeps continuations, generators, coroutines and bridges that borrow from outside a call of
/// [`scope`].
///
/// `'scope` is the time that the call takes, and `'env` that of whatever may be borrowed.
///
/// ```
/// use ctl::{Generator, Scope};
///
/// fn words<'s>(s: &'s Scope<'s, '_>, text: &'s str) -> Generator<'s, &'s str> {
///     s.generator(move |out| text.split(' ').for_each(|word| out.yield_(word)))
/// }
///
/// let text = String::from("free to borrow");
/// assert_eq!(ctl::scope(|s| words(s, &text).count()), 3);
/// ```
// Were `'scope` covariant, a kept body could borrow a local that ends before the scope does.
pub struct Scope<'scope, 'env: 'scope> {
    keeper: Keeper,
    lifetimes: Invariant<(&'scope (), &'env ())>,
}

/// Runs `f` with a [`Scope`], and then ends whatever is still suspended in it, as a drop would.
///
/// A suspended body that borrows must not outlive what it borrows, even if its owner is passed to
/// `mem::forget`. As `std::thread::scope` does for threads, this ends them all before it returns.
///
/// ```
/// let mut log = Vec::new();
/// ctl::scope(|s| {
///     let mut steps = s.generator(|out| for n in 1.. {
///         log.push(n);
///         out.yield_(());
///     });
///     steps.nth(2);
///     std::mem::forget(steps);
/// });
/// assert_eq!(log, [1, 2, 3]);
/// ```
///
/// The newest ends first, and anything that a destructor adds meanwhile ends too. The bodies must
/// keep [the rule on thread-locals](crate::manual::safety#thread-locals).
///
/// # Panics
///
/// If `f` panics, or a body does as it ends, the first such panic is raised once all have ended.
#[inline]
pub fn scope<'env, T>(f: impl for<'scope> FnOnce(&'scope Scope<'scope, 'env>) -> T) -> T {
    let scope = Scope {
        keeper: Keeper::new(),
        lifetimes: PhantomData,
    };
    let outcome = panic::catch_unwind(AssertUnwindSafe(|| f(&scope)));
    let mut panics = scope.keeper.close().into_iter();
    match (outcome, panics.next()) {
        (Ok(value), None) => value,
        // A discard that is passing through would end in silence, and take the panic with it.
        (Err(passing), Some(panic)) if passing.is::<Discarded>() => panic::resume_unwind(panic),
        (Err(panic), _) | (Ok(_), Some(panic)) => panic::resume_unwind(panic),
    }
}

impl<'scope> Scope<'scope, '_> {
    /// Lets a continuation outlive its handler, until the scope ends.
    ///
    /// ```
    /// use ctl::{Detached, reset, scope, shift};
    ///
    /// struct Paused<'s>(Option<Detached<'s, i32, Paused<'s>>>);
    ///
    /// let mut total = 0;
    /// scope(|s| {
    ///     let total = &mut total;
    ///     let mut task = reset(move |p| loop {
    ///         *total += shift(p, |k| Paused(Some(s.keep(k))));
    ///     });
    ///     for n in 1..=4 {
    ///         task = task.0.unwrap().resume(n);
    ///     }
    /// });
    /// assert_eq!(total, 10);
    /// ```
    ///
    /// The body must keep [the rule on thread-locals](crate::manual::safety#thread-locals).
    #[inline(always)]
    pub fn keep<A, R>(&'scope self, k: Cont<'_, 'scope, A, R>) -> Detached<'scope, A, R> {
        // SAFETY: a fiber that reaches a handler is in no keeper. `scope` closes ours within
        // `'scope`, which the body's borrows outlive and the handle cannot.
        unsafe {
            let rest = k.take();
            rest.keep_in(&self.keeper);
            Detached::new(rest)
        }
    }

    /// Makes a generator whose body may borrow from outside the scope.
    ///
    /// ```
    /// let rows = vec![vec![1, 2], vec![3]];
    /// let sum: i32 = ctl::scope(|s| {
    ///     s.generator(|out| rows.iter().flatten().for_each(|n| out.yield_(n))).sum()
    /// });
    /// assert_eq!(sum, 6);
    /// ```
    ///
    /// The body must keep [the rule on thread-locals](crate::manual::safety#thread-locals).
    ///
    /// # Panics
    ///
    /// If the system cannot map another stack. The generator's `next` panics once the end of the
    /// scope has discarded it, which only a destructor can see.
    #[inline]
    pub fn generator<T: 'scope>(
        &'scope self,
        body: impl FnOnce(&Yielder<T>) + 'scope,
    ) -> Generator<'scope, T> {
        Generator(self.coroutine(|out, ()| body(out)))
    }

    /// Makes a coroutine whose body may borrow from outside the scope.
    ///
    /// ```
    /// let mut lines = Vec::new();
    /// ctl::scope(|s| {
    ///     let mut logger = s.coroutine(|out, mut line: &str| loop {
    ///         lines.push(line);
    ///         let Ok(next) = out.try_yield(()) else { return };
    ///         line = next;
    ///     });
    ///     let _ = (logger.resume("one"), logger.resume("two"));
    /// });
    /// assert_eq!(lines, ["one", "two"]);
    /// ```
    ///
    /// The body must keep [the rule on thread-locals](crate::manual::safety#thread-locals).
    ///
    /// # Panics
    ///
    /// If the system cannot map another stack.
    #[inline]
    pub fn coroutine<T: 'scope, A: 'scope, R: 'scope>(
        &'scope self,
        body: impl FnOnce(&Yielder<T, A>, A) -> R + 'scope,
    ) -> Coroutine<'scope, T, A, R> {
        // SAFETY: `scope` closes the keeper within `'scope`, which the body's borrows outlive and
        // the handle cannot.
        unsafe { Coroutine::new_unchecked(body).kept_in(&self.keeper) }
    }

    /// Makes a bridge whose body may borrow from outside the scope.
    ///
    /// The scope has to surround the executor, since its closure cannot `.await`:
    ///
    /// ```
    /// let runtime = tokio::runtime::Builder::new_current_thread().build().unwrap();
    /// let mut seen = Vec::new();
    /// ctl::scope(|s| runtime.block_on(s.bridge(|awaiter| seen.push(awaiter.await_(async { 7 })))));
    /// assert_eq!(seen, [7]);
    /// ```
    ///
    /// The body must keep [the rule on thread-locals](crate::manual::safety#thread-locals).
    ///
    /// # Panics
    ///
    /// If the system cannot map another stack.
    #[inline]
    pub fn bridge<R: 'scope>(
        &'scope self,
        body: impl FnOnce(&Awaiter) -> R + 'scope,
    ) -> Bridge<'scope, R> {
        // SAFETY: as in `coroutine`.
        Bridge(unsafe { bridge::coroutine(body).kept_in(&self.keeper) })
    }

    /// Makes an async generator whose body may borrow from outside the scope.
    ///
    /// ```
    /// let runtime = tokio::runtime::Builder::new_current_thread().build().unwrap();
    /// let text = String::from("free to borrow");
    /// let first = ctl::scope(|s| {
    ///     let mut words = s.async_generator(|out, _| text.split(' ').for_each(|it| out.yield_(it)));
    ///     runtime.block_on(words.next())
    /// });
    /// assert_eq!(first, Some("free"));
    /// ```
    ///
    /// The body must keep [the rule on thread-locals](crate::manual::safety#thread-locals).
    ///
    /// # Panics
    ///
    /// If the system cannot map another stack.
    #[inline]
    pub fn async_generator<T: 'scope>(
        &'scope self,
        body: impl FnOnce(&Yielder<T>, &Awaiter) + 'scope,
    ) -> AsyncGenerator<'scope, T> {
        // SAFETY: as in `coroutine`.
        unsafe { AsyncGenerator::start(body, Some(&self.keeper)) }
    }
}

impl fmt::Debug for Scope<'_, '_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Scope").finish_non_exhaustive()
    }
}
