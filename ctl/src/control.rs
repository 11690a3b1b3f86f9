//! One-shot `reset` and `shift`.

use std::fmt;
use std::marker::PhantomData;

use crate::raw::{self, Delimiter, Invariant, Suspended, after_dropping};

/// The delimiter of one running [`reset`], whose answer has type `R`.
///
/// `'env` stands for what lies outside the `reset`. Pass the prompt to any function that needs to
/// [`shift`] or [`abort`]:
///
/// ```
/// fn product(p: &ctl::Prompt<i64>, xs: &[i64]) -> i64 {
///     match xs {
///         [] => 1,
///         [0, ..] => ctl::abort(p, 0),
///         [x, rest @ ..] => x * product(p, rest),
///     }
/// }
/// assert_eq!(ctl::reset(|p| product(p, &[2, 3, 4])), 24);
/// assert_eq!(ctl::reset(|p| product(p, &[2, 0, 4])), 0);
/// ```
// Were `'env` covariant, the body could shrink it and hand the handler a borrow of its own locals.
pub struct Prompt<'env, R: 'env>(Delimiter<R>, Invariant<&'env ()>);

/// The rest of a [`reset`], lent to the handler of a [`shift`] for `'k`.
///
/// It awaits an `A`, which becomes the value of the `shift`, and then answers `R`. The handler may
/// [`resume`](Self::resume) it, [`detach`](Self::detach) it, have a scope
/// [`keep`](crate::Scope::keep) it, or drop it.
///
/// ```
/// use ctl::{Cont, reset, shift};
///
/// let length = reset(|p| shift(p, |k: Cont<&str, usize>| k.resume("four") + 1).len());
/// assert_eq!(length, 5);
/// ```
///
/// Dropping it *discards* it: its frames unwind, and run their destructors, innermost first. As in
/// a panic, a `Mutex` that one of them holds is released and poisoned. If it is forgotten instead,
/// it is discarded when the handler ends.
#[doc(alias("continuation", "resumption"))]
#[must_use = "dropping a continuation discards the rest of its `reset`"]
pub struct Cont<'k, 'env, A: 'env, R: 'env> {
    /// Full until this is consumed. The handler's caller owns the stack, so `forget` skips nothing.
    rest: &'k mut Option<Suspended<A, R>>,
    lifetimes: Invariant<(&'k (), &'env ())>,
}

/// The rest of a [`reset`], free to outlive the handler that captured it.
///
/// It comes from [`Cont::detach`] or [`Scope::keep`](crate::Scope::keep), and is one pointer wide.
/// Dropping it discards it, as for [`Cont`]. A loop that resumes it runs in constant memory:
///
/// ```
/// use ctl::{Detached, reset, shift};
///
/// enum Step {
///     Ask(u32, Detached<'static, u32, Step>),
///     Done(u32),
/// }
///
/// let mut step = reset(|p| {
///     Step::Done((1..=3).map(|n| shift(p, move |k| Step::Ask(n, k.detach()))).sum())
/// });
/// let total = loop {
///     match step {
///         Step::Ask(n, k) => step = k.resume(n * n),
///         Step::Done(total) => break total,
///     }
/// };
/// assert_eq!(total, 14);
/// ```
#[must_use = "dropping a continuation discards the rest of its `reset`"]
pub struct Detached<'env, A: 'env, R: 'env> {
    /// Full until this is consumed.
    rest: Option<Suspended<A, R>>,
    env: Invariant<&'env ()>,
}

/// Runs `body` under a new delimiter, and returns its answer, or that of a handler.
///
/// The body runs on a stack of its own, of 1 MiB, and may borrow freely. It must keep
/// [the rule on thread-locals](crate::manual::safety#thread-locals).
///
/// ```
/// use ctl::{reset, shift};
///
/// assert_eq!(1 + reset(|p| 2 * shift(p, |k| 3 + k.resume(4))), 12);
/// ```
///
/// # Panics
///
/// A panic in the body or in a handler passes through, with its payload. It also panics if the
/// system cannot map another stack.
#[doc(alias("prompt", "push_prompt", "handle", "match_with"))]
#[inline]
pub fn reset<'env, R: 'env>(body: impl FnOnce(&Prompt<'env, R>) -> R + 'env) -> R {
    // SAFETY: the delimiter is only lent.
    unsafe { raw::delimit(0, |delimiter| body(&Prompt(delimiter, PhantomData))) }
}

/// Captures the rest of `p`'s [`reset`] as `k`, and runs `handler(k)` in place of that `reset`.
///
/// ```text
/// reset(|p| E[shift(p, h)])  =>  h(k)    where k.resume(v) = reset(|p| E[v])
/// ```
///
/// `E` may hold other resets and running generators, at no extra cost:
///
/// ```
/// use ctl::{reset, shift};
///
/// let text = reset(|outer| {
///     let n: i32 = reset(|_inner| 1 + shift(outer, |k| format!("<{}>", k.resume(2))));
///     n.to_string()
/// });
/// assert_eq!(text, "<3>");
/// ```
///
/// The handler and the value that it resumes with may borrow what lies outside the `reset`, but
/// not the body's locals, since `k.resume` may finish the body while the handler still runs. A
/// handler cannot name its own prompt, so this is `shift0` as much as `shift`. To resume more than
/// once, see [`multi`](crate::multi).
///
/// If `k` is dropped, `shift` does not return, but unwinds with [`Discarded`](crate::Discarded).
#[doc(alias("perform", "call/cc", "callcc", "capture"))]
#[inline(always)]
pub fn shift<'env, A: 'env, R>(
    p: &Prompt<'env, R>,
    handler: impl FnOnce(Cont<'_, 'env, A, R>) -> R + 'env,
) -> A {
    let lend = |rest: Suspended<A, R>| {
        let mut rest = Some(rest);
        let answer = handler(Cont {
            rest: &mut rest,
            lifetimes: PhantomData,
        });
        after_dropping(answer, rest)
    };
    // SAFETY: the handler and `A` outlive `'env`, and so the body's frames. `lend` ends the fiber,
    // unless it was resumed, or detached because it borrows nothing, or kept by a scope.
    unsafe { p.0.capture(lend) }
}

/// Discards the rest of `p`'s [`reset`], which returns `value`.
///
/// ```text
/// reset(|p| E[abort(p, v)])  =>  v
/// ```
///
/// ```
/// let rows = [[1, 2], [3, -4], [-5, 6]];
/// let first_negative = ctl::reset(|p| {
///     rows.iter().flatten().for_each(|&n| if n < 0 { ctl::abort(p, Some(n)) });
///     None
/// });
/// assert_eq!(first_negative, Some(-4));
/// ```
///
/// The destructors of the discarded frames run, innermost first. As in a panic, a `Mutex` that one
/// of them holds is released and poisoned. Under `panic = "abort"` this ends the process.
#[doc(alias("let/ec", "escape", "throw", "raise", "longjmp"))]
#[inline(always)]
pub fn abort<R>(p: &Prompt<'_, R>, value: R) -> ! {
    p.0.abort(value)
}

impl<'env, A, R> Cont<'_, 'env, A, R> {
    /// Continues the body with `value`, and returns its answer, or that of its next handler.
    ///
    /// ```
    /// use ctl::{reset, shift};
    ///
    /// assert_eq!(reset(|p| 10 - shift(p, |k| 100 * k.resume(3))), 700);
    /// ```
    ///
    /// The next handler runs inside this call, so a loop of shifts nests its handlers. The stack
    /// grows as needed. For a loop in constant memory, see [`Detached`] and
    /// [`Generator`](crate::Generator).
    ///
    /// # Panics
    ///
    /// A panic in the body or in a later handler passes through, with its payload.
    #[doc(alias = "continue")]
    #[inline(always)]
    pub fn resume(self, value: A) -> R {
        // SAFETY: a fiber leaves its keeper before it runs, so it reaches a handler in none.
        unsafe { self.take().resume(value) }
    }

    /// Takes the stack from the handler's caller.
    ///
    /// # Safety
    ///
    /// The caller has the fiber ended within `'env`.
    #[inline(always)]
    pub(crate) unsafe fn take(self) -> Suspended<A, R> {
        let mut this = std::mem::ManuallyDrop::new(self);
        // SAFETY: it is full until now.
        unsafe { this.rest.take().unwrap_unchecked() }
    }
}

impl<A, R> Cont<'_, 'static, A, R> {
    /// Lets the continuation of a body that borrows nothing outlive its handler.
    ///
    /// For a body that borrows, use [`Scope::keep`](crate::Scope::keep).
    ///
    /// ```
    /// use ctl::{Detached, reset, shift};
    /// use std::{cell::Cell, rc::Rc};
    ///
    /// let saved: Rc<Cell<Option<Detached<i32, i32>>>> = Rc::default();
    /// let slot = saved.clone();
    /// reset(|p| 2 * shift(p, move |k| { slot.set(Some(k.detach())); 0 }));
    /// assert_eq!(saved.take().unwrap().resume(21), 42);
    /// ```
    ///
    /// Under `panic = "abort"`, dropping the result leaks its stack and runs no destructors.
    ///
    /// The body must keep [the rule on thread-locals](crate::manual::safety#thread-locals).
    #[inline(always)]
    pub fn detach(self) -> Detached<'static, A, R> {
        // SAFETY: `'env` is `'static`: the body borrows nothing, and its fiber need never end.
        unsafe {
            let rest = self.take();
            rest.allow_leak();
            Detached::new(rest)
        }
    }
}

impl<A, R> Detached<'_, A, R> {
    #[inline(always)]
    pub(crate) fn new(rest: Suspended<A, R>) -> Self {
        Self {
            rest: Some(rest),
            env: PhantomData,
        }
    }

    /// Continues the body with `value`, and returns its answer, or that of its next handler.
    ///
    /// ```
    /// use ctl::{Detached, reset, shift};
    ///
    /// enum Greeting {
    ///     Needs(Detached<'static, &'static str, Greeting>),
    ///     Is(String),
    /// }
    ///
    /// let Greeting::Needs(k) = reset(|p| {
    ///     Greeting::Is(format!("hello, {}", shift(p, |k| Greeting::Needs(k.detach()))))
    /// }) else { unreachable!() };
    /// assert!(matches!(k.resume("world"), Greeting::Is(text) if text == "hello, world"));
    /// ```
    ///
    /// # Panics
    ///
    /// A panic in the body or in a later handler passes through, with its payload. It also panics
    /// if the end of its [`scope`](crate::scope()) has discarded the continuation.
    #[inline(always)]
    #[track_caller]
    pub fn resume(self, value: A) -> R {
        let mut this = std::mem::ManuallyDrop::new(self);
        // SAFETY: it is full until now.
        unsafe { this.rest.take().unwrap_unchecked() }.reclaim_and_resume(value)
    }
}

impl<A, R> Drop for Cont<'_, '_, A, R> {
    #[inline]
    fn drop(&mut self) {
        drop(self.rest.take());
    }
}

// The field would do as much, but the drop check must see that this uses `'env`, `A` and `R`.
impl<A, R> Drop for Detached<'_, A, R> {
    #[inline]
    fn drop(&mut self) {
        drop(self.rest.take());
    }
}

impl<R> fmt::Debug for Prompt<'_, R> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Prompt").finish_non_exhaustive()
    }
}

impl<A, R> fmt::Debug for Cont<'_, '_, A, R> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Cont").finish_non_exhaustive()
    }
}

impl<A, R> fmt::Debug for Detached<'_, A, R> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Detached").finish_non_exhaustive()
    }
}
