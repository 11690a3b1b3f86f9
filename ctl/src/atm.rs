//! Shifts that change the answer type.
//!
//! In a typed `printf`, each hole turns the answer from a `String` into a function that still needs
//! a value. An [`Answer`] token stands for the answer type. Each [`shift`] consumes it, and hands
//! back one of another type, as in Danvy and Filinski's rules.
//!
//! ```
//! use ctl::atm::{reset, shift};
//!
//! let format = reset(|t| {
//!     let (name, t): (&str, _) = shift(t, |k| k);
//!     let (value, t): (i32, _) = shift(t, |k| k);
//!     (format!("The value of {name} is {value}."), t)
//! });
//! assert_eq!(format.resume("x").resume(3), "The value of x is 3.");
//! ```
//!
//! This is safe code over [`multi`], and a second resume [replays](multi#replay). Continuations
//! usually outlive their handler here, so bodies borrow nothing, and each keeps its stack by
//! itself: one that is resumed once never replays.
//!
//! Bodies must keep [the rule on thread-locals](crate::manual::safety#thread-locals).

#![forbid(unsafe_code)]

use std::any::{self, Any};
use std::fmt;
use std::marker::PhantomData;

use crate::multi;
use crate::raw::Invariant;

/// An answer whose type the tokens have checked.
type Erased = Box<dyn Any>;

/// The right to shift in the [`reset`] that `'p` stands for, which now expects an answer of type `B`.
///
/// A function that takes an `Answer<B>` and returns a `T` with an `Answer<A>` has the type that the
/// papers write `_ / A -> T / B`.
///
/// ```
/// use ctl::atm::{Answer, Cont, reset, shift};
///
/// fn hole<A: 'static>(t: Answer<Cont<i32, A>>) -> (i32, Answer<A>) {
///     shift(t, |k| k)
/// }
///
/// let is_even = reset(|t| {
///     let (n, t) = hole(t);
///     (n % 2 == 0, t)
/// });
/// assert!(is_even.resume(4));
/// ```
// Were it `Clone`, or `'p` covariant, a token could claim a type that its context no longer has.
#[must_use = "the next shift, or the end of the body, needs this token"]
pub struct Answer<'p, B> {
    prompt: multi::Prompt<'static, Erased>,
    types: Invariant<(&'p (), B)>,
}

/// A continuation that awaits a `T` and then answers `A`, any number of times.
///
/// Dropping its last clone discards its stack, if that is still parked.
///
/// ```
/// use ctl::atm::{Cont, reset, shift};
///
/// let length: Cont<&str, usize> = reset(|t| {
///     let (text, t): (&str, _) = shift(t, |k| k);
///     (text.len(), t)
/// });
/// assert_eq!(length.resume("one") + length.clone().resume("three"), 8);
/// ```
#[must_use = "dropping a continuation discards the rest of its `reset`"]
pub struct Cont<T, A> {
    rest: multi::Cont<'static, T, Erased>,
    answer: Invariant<A>,
}

/// Runs `body` under a delimiter. Its value has type `A`, which its shifts turn into `B`.
///
/// ```
/// use ctl::atm::{reset, shift};
///
/// let text: &str = reset(|t| {
///     let (n, t): (i32, _) = shift(t, |_| "hello");
///     (3 + n, t)
/// });
/// assert_eq!(text, "hello");
/// ```
///
/// # Panics
///
/// As [`multi::reset`] does.
#[track_caller]
pub fn reset<A: 'static, B: 'static>(
    body: impl for<'p> Fn(Answer<'p, B>) -> (A, Answer<'p, A>) + 'static,
) -> B {
    reveal(multi::reset(move |prompt| -> Erased {
        Box::new(body(Answer::new(prompt)).0)
    }))
}

/// Captures the rest of the `reset`, which answers `A`, and has `handler` answer `B` in its place.
///
/// ```text
/// reset(|t| E[shift(t, h)])  =>  h(k)    where k.resume(v) = reset(|t| E[(v, t)])
/// ```
///
/// ```
/// use ctl::atm::{reset, shift};
///
/// let both = reset(|t| {
///     let (n, t) = shift(t, |k| [k.resume(1), k.resume(2)]);
///     (n * 10, t)
/// });
/// assert_eq!(both, [10, 20]);
/// ```
///
/// # Panics
///
/// If a [`multi::once`] lies between it and its `reset`, or a replay [diverges](multi#divergence).
#[track_caller]
pub fn shift<'p, T: Clone + 'static, A: 'static, B: 'static>(
    t: Answer<'p, B>,
    handler: impl FnOnce(Cont<T, A>) -> B + 'static,
) -> (T, Answer<'p, A>) {
    let value = multi::shift0(t.prompt, |rest| -> Erased {
        Box::new(handler(Cont {
            rest: rest.detach(),
            answer: PhantomData,
        }))
    });
    (value, Answer::new(t.prompt))
}

/// Only a replay that takes another way through generic code can bring another type.
#[track_caller]
fn reveal<T: 'static>(answer: Erased) -> T {
    match answer.downcast() {
        Ok(answer) => *answer,
        Err(_) => panic!(
            "a replay has diverged: its answer is not the `{}` of the earlier run. Wrap whatever \
             may differ between runs in `ctl::multi::once`",
            any::type_name::<T>(),
        ),
    }
}

impl<B> Answer<'_, B> {
    fn new(prompt: multi::Prompt<'static, Erased>) -> Self {
        Self {
            prompt,
            types: PhantomData,
        }
    }
}

impl<T: Clone + 'static, A: 'static> Cont<T, A> {
    /// Continues the body with `value`, and returns its answer, or that of its next handler.
    ///
    /// ```
    /// use ctl::atm::{reset, shift};
    ///
    /// let shown = reset(|t| {
    ///     let (n, t) = shift(t, |k| format!("<{}>", k.resume(4)));
    ///     (n + 1, t)
    /// });
    /// assert_eq!(shown, "<5>");
    /// ```
    ///
    /// # Panics
    ///
    /// As [`multi::Cont::resume`] does.
    #[track_caller]
    pub fn resume(&self, value: T) -> A {
        reveal(self.rest.resume(value))
    }
}

impl<T, A> Clone for Cont<T, A> {
    fn clone(&self) -> Self {
        Self {
            rest: self.rest.clone(),
            answer: PhantomData,
        }
    }
}

impl<B> fmt::Debug for Answer<'_, B> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "Answer<{}>", any::type_name::<B>())
    }
}

impl<T, A> fmt::Debug for Cont<T, A> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.rest.fmt(f)
    }
}
