//! The way out of the body of a generator or a coroutine.

use std::fmt;

use crate::raw::{Cancelled, Outlet};

/// The way out of the body of a [`Generator`](crate::Generator) or a
/// [`Coroutine`](crate::Coroutine). It sends out a `T`, and gets an `A` back.
///
/// Pass it to any function that needs to yield:
///
/// ```
/// fn twice(out: &ctl::Yielder<i32>, n: i32) {
///     out.yield_(n);
///     out.yield_(n);
/// }
/// assert!(ctl::Generator::new(|out| twice(out, 7)).eq([7, 7]));
/// ```
///
/// Its two methods differ in how they stop a body that nobody will resume. [`yield_`](Self::yield_)
/// unwinds it. [`try_yield`](Self::try_yield) returns an error, so that it can return by itself.
pub struct Yielder<T, A = ()>(pub(crate) Outlet<T, A>);

impl<T, A> Yielder<T, A> {
    /// Hands `value` to whoever is running the body, and returns what they resume it with.
    ///
    /// It works across resets and other generators:
    ///
    /// ```
    /// let items = ctl::Generator::new(|out| ctl::reset(|_| out.yield_("from inside")));
    /// assert!(items.eq(["from inside"]));
    /// ```
    ///
    /// If the body's owner is dropped instead, this does not return, but unwinds with
    /// [`Discarded`](crate::Discarded).
    #[doc(alias("yield", "suspend", "perform"))]
    #[inline(always)]
    pub fn yield_(&self, value: T) -> A {
        self.0.send(value)
    }

    /// Like [`yield_`](Self::yield_), but it lets the body stop by returning.
    ///
    /// That is far cheaper than unwinding, and poisons no lock. It also works where unwinding does
    /// not: in a destructor, in a callback from C, and under `panic = "abort"`.
    ///
    /// ```
    /// use std::sync::Mutex;
    ///
    /// let names = Mutex::new(vec!["ant", "bee", "cow"]);
    /// let first = ctl::scope(|s| {
    ///     let mut each = s.generator(|out| {
    ///         let names = names.lock().unwrap();
    ///         let _ = names.iter().try_for_each(|&name| out.try_yield(name));
    ///     });
    ///     each.next()
    /// });
    /// assert_eq!((first, names.is_poisoned()), (Some("ant"), false));
    /// ```
    ///
    /// # Errors
    ///
    /// [`Cancelled`], if the body's owner is dropped, or its scope ends, while this waits. The body
    /// then runs on inside that drop, and its result is dropped.
    ///
    /// From then on, and while a discard is unwinding the body, this fails at once and drops
    /// `value`. A body that goes on to call `yield_` is discarded after all. So is one that ignores
    /// a thousand errors, since it might never let the drop end.
    #[inline(always)]
    pub fn try_yield(&self, value: T) -> Result<A, Cancelled> {
        self.0.try_send(value)
    }
}

impl<T, A> fmt::Debug for Yielder<T, A> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Yielder").finish_non_exhaustive()
    }
}
