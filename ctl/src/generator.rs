//! Iterators written as loops.

use std::fmt;
use std::iter::FusedIterator;

use crate::coroutine::{Coroutine, CoroutineState};
use crate::yielder::Yielder;

/// An iterator over what a body passes to [`Yielder::yield_`].
///
/// The body runs on a stack of its own, so it can yield from any depth of calls. It starts at the
/// first `next`. A body that borrows comes from [`Scope::generator`](crate::Scope::generator).
///
/// ```
/// use ctl::{Generator, Yielder};
///
/// fn hanoi(moves: &Yielder<(char, char)>, discs: u32, from: char, to: char, via: char) {
///     if discs > 0 {
///         hanoi(moves, discs - 1, from, via, to);
///         moves.yield_((from, to));
///         hanoi(moves, discs - 1, via, to, from);
///     }
/// }
///
/// let moves = Generator::new(|moves| hanoi(moves, 2, 'a', 'c', 'b'));
/// assert_eq!(moves.collect::<Vec<_>>(), [('a', 'b'), ('a', 'c'), ('b', 'c')]);
/// ```
///
/// It is a [`Coroutine`] that takes no argument and returns no result. A panic in the body comes out
/// of `next`, and finishes the generator.
///
/// Dropping a generator in mid-body ends the body. If that waits in
/// [`try_yield`](Yielder::try_yield), it gets an error, and returns by itself. If it waits in
/// `yield_`, it is [discarded](crate::Discarded).
#[doc(alias("gen", "enumerator"))]
#[must_use = "a generator does nothing until it is iterated"]
pub struct Generator<'a, T: 'a>(pub(crate) Coroutine<'a, T>);

impl<T: 'static> Generator<'static, T> {
    /// Makes a generator from a body that borrows nothing.
    ///
    /// ```
    /// let powers = ctl::Generator::new(|out| {
    ///     let mut n = 1;
    ///     loop {
    ///         out.yield_(n);
    ///         n *= 2;
    ///     }
    /// });
    /// assert!(powers.take(4).eq([1, 2, 4, 8]));
    /// ```
    ///
    /// The body must keep [the rule on thread-locals](crate::manual::safety#thread-locals).
    ///
    /// # Panics
    ///
    /// If the system cannot map another stack.
    #[inline]
    pub fn new(body: impl FnOnce(&Yielder<T>) + 'static) -> Self {
        Self(Coroutine::new(|out, ()| body(out)))
    }
}

impl<'a, T: 'a> Generator<'a, T> {
    /// Makes a generator from a body that borrows, without a scope.
    ///
    /// ```
    /// let words = ["one", "three"];
    /// // SAFETY: `sum` consumes the generator, and drops it.
    /// let lengths = unsafe {
    ///     ctl::Generator::new_unchecked(|out| words.iter().for_each(|w| out.yield_(w.len())))
    /// };
    /// assert_eq!(lengths.sum::<usize>(), 8);
    /// ```
    ///
    /// # Safety
    ///
    /// As for [`Coroutine::new_unchecked`]: the generator must be dropped or finished before `'a`
    /// ends, and never leaked.
    ///
    /// # Panics
    ///
    /// If the system cannot map another stack.
    #[inline]
    pub unsafe fn new_unchecked(body: impl FnOnce(&Yielder<T>) + 'a) -> Self {
        // SAFETY: the caller's promise.
        Self(unsafe { Coroutine::new_unchecked(|out, ()| body(out)) })
    }
}

impl<T> Iterator for Generator<'_, T> {
    type Item = T;

    #[inline(always)]
    fn next(&mut self) -> Option<T> {
        match self.0.resume_unless_finished(())? {
            CoroutineState::Yielded(item) => Some(item),
            CoroutineState::Complete(()) => None,
        }
    }
}

impl<T> FusedIterator for Generator<'_, T> {}

impl<T> fmt::Debug for Generator<'_, T> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Generator")
            .field("finished", &self.0.is_finished())
            .finish_non_exhaustive()
    }
}
