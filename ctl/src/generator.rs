//! Iterators written as loops.

use std::fmt;
use std::iter::FusedIterator;
use std::marker::PhantomData;

use crate::raw::{Invariant, Outlet, Producer};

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
/// A panic in the body comes out of `next`, and finishes the generator. Dropping a generator that
/// is not finished discards it: its frames unwind, and run their destructors, innermost first. As
/// in a panic, a `Mutex` that one of them holds is released and poisoned.
#[must_use = "a generator does nothing until it is iterated"]
pub struct Generator<'a, T: 'a> {
    pub(crate) producer: Producer<T>,
    borrows: Invariant<&'a ()>,
}

/// The way out of a [`Generator`]'s body, for items of type `T`.
///
/// ```
/// fn twice(out: &ctl::Yielder<i32>, n: i32) {
///     out.yield_(n);
///     out.yield_(n);
/// }
/// assert!(ctl::Generator::new(|out| twice(out, 7)).eq([7, 7]));
/// ```
pub struct Yielder<T>(Outlet<T>);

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
    /// Under `panic = "abort"`, dropping it in mid-body leaks its stack and runs no destructors.
    ///
    /// # Thread-locals
    ///
    /// Do not suspend inside a thread-local's `with`. The generator could outlive the value that
    /// `with` lends, which is undefined behaviour that no signature can rule out.
    ///
    /// # Panics
    ///
    /// If the system cannot map another stack.
    #[inline]
    pub fn new(body: impl FnOnce(&Yielder<T>) + 'static) -> Self {
        // SAFETY: the body borrows nothing, so a leak does no harm.
        unsafe {
            let generator = Self::new_unchecked(body);
            generator.producer.allow_leak();
            generator
        }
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
    /// The generator must be dropped or finished before `'a` ends, and never leaked. Its frames may
    /// count on their destructors to end a borrow, as those of `std::thread::scope` do.
    ///
    /// # Panics
    ///
    /// If the system cannot map another stack.
    #[inline]
    pub unsafe fn new_unchecked(body: impl FnOnce(&Yielder<T>) + 'a) -> Self {
        let body = |outlet: Outlet<T>| body(&Yielder(outlet));
        Self {
            // SAFETY: the caller has the fiber ended within `'a`, which `body` and `T` outlive. The
            // outlet is only lent.
            producer: unsafe { Producer::new(body) },
            borrows: PhantomData,
        }
    }
}

impl<T> Iterator for Generator<'_, T> {
    type Item = T;

    #[inline(always)]
    fn next(&mut self) -> Option<T> {
        self.producer.next()
    }
}

impl<T> FusedIterator for Generator<'_, T> {}

// The field does the work, but the drop check must see that it uses `'a` and `T`.
impl<T> Drop for Generator<'_, T> {
    #[inline]
    fn drop(&mut self) {}
}

impl<T> Yielder<T> {
    /// Makes `value` the generator's next item, and returns when another is wanted.
    ///
    /// It works across resets and other generators:
    ///
    /// ```
    /// let items = ctl::Generator::new(|out| ctl::reset(|_| out.yield_("from inside")));
    /// assert!(items.eq(["from inside"]));
    /// ```
    ///
    /// If the generator is dropped instead, this unwinds with [`Discarded`](crate::Discarded).
    #[inline(always)]
    pub fn yield_(&self, value: T) {
        self.0.send(value);
    }
}

impl<T> fmt::Debug for Generator<'_, T> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Generator")
            .field("finished", &self.producer.is_finished())
            .finish_non_exhaustive()
    }
}

impl<T> fmt::Debug for Yielder<T> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Yielder").finish_non_exhaustive()
    }
}
