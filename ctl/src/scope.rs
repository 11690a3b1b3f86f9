//! Continuations and generators that borrow, and yet outlive the call that made them.

use std::fmt;
use std::marker::PhantomData;
use std::panic::{self, AssertUnwindSafe};

use crate::raw::{Invariant, Keeper};
use crate::{Cont, Detached, Discarded, Generator, Yielder};

/// Keeps continuations and generators that borrow from outside a call of [`scope`].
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

/// Runs `f` with a [`Scope`], and then discards whatever is still suspended in it.
///
/// A suspended body that borrows must not be forgotten, or it would hold its borrows for ever. As
/// `std::thread::scope` does for threads, this ends them all before it returns.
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
/// The newest is discarded first, and anything that a destructor keeps meanwhile is discarded too.
///
/// # Panics
///
/// If `f` or a discard panics, the first such panic is raised once everything is discarded.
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
    /// # Panics
    ///
    /// If the system cannot map another stack. The generator's `next` panics once the end of the
    /// scope has discarded it, which only a destructor can see.
    #[inline]
    pub fn generator<T: 'scope>(
        &'scope self,
        body: impl FnOnce(&Yielder<T>) + 'scope,
    ) -> Generator<'scope, T> {
        // SAFETY: the fiber is new. `scope` closes the keeper within `'scope`, which the body's
        // borrows outlive and the handle cannot.
        unsafe {
            let generator = Generator::new_unchecked(body);
            generator.producer.keep_in(&self.keeper);
            generator
        }
    }
}

impl fmt::Debug for Scope<'_, '_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Scope").finish_non_exhaustive()
    }
}
