//! The four ways to capture, and `abort`.

#![forbid(unsafe_code)]

use super::capture::{self, Body, Lease, capture};
use super::cont::Cont;
use super::prompt::Prompt;
use crate::raw::after_dropping;

/// Captures up to `p`. The handler runs inside the delimiter, and `k` puts it back.
///
/// ```text
/// p.reset(|| E[shift(p, h)])  =>  p.reset(|| h(k))    where k.resume(v) = p.reset(|| E[v])
/// ```
///
/// A second capture in `E` stops at the delimiter that `k` puts back, unlike with [`control`]. One
/// in the handler stops at the same delimiter again, unlike with [`shift0`].
///
/// ```
/// use ctl::multi::{reset, shift};
///
/// let n = reset(|p| shift(p, |k| 100 + k.resume(1)) + shift::<i32, _>(p, |_| 10));
/// assert_eq!(n, 110);
/// ```
///
/// The handler is `Fn`, since it is the body of a delimiter, and may be replayed like any other.
/// This is `shift-at` in racket/control, and `shift` in delimcc.
///
/// # Panics
///
/// If there is no delimiter of `p`, if a [`once`](super::once) lies in between, or if a replay
/// [diverges](super#divergence) here.
#[doc(alias("shift-at"))]
#[inline(always)]
#[track_caller]
pub fn shift<'env, A: Clone + 'static, R>(
    p: Prompt<'env, R>,
    handler: impl Fn(Cont<'env, A, R>) -> R + 'env,
) -> A {
    capture(p, RESTORES, inside(handler))
}

/// Captures up to `p`. The handler runs inside the delimiter, and `k` does not put it back.
///
/// ```text
/// p.reset(|| E[control(p, h)])  =>  p.reset(|| h(k))    where k.resume(v) = E[v]
/// ```
///
/// A second capture in `E` takes the caller of `resume` with it, unlike with [`shift`]:
///
/// ```
/// use ctl::multi::{control, reset};
///
/// let n = reset(|p| control(p, |k| 100 + k.resume(1)) + control::<i32, _>(p, |_| 10));
/// assert_eq!(n, 10);
/// ```
///
/// This is `control-at` in racket/control, and `control` in delimcc.
///
/// # Panics
///
/// As [`shift`] does.
#[doc(alias("control-at"))]
#[inline(always)]
#[track_caller]
pub fn control<'env, A: Clone + 'static, R>(
    p: Prompt<'env, R>,
    handler: impl Fn(Cont<'env, A, R>) -> R + 'env,
) -> A {
    capture(p, !RESTORES, inside(handler))
}

/// Captures up to `p`. The handler runs outside the delimiter, and `k` puts it back.
///
/// ```text
/// p.reset(|| E[shift0(p, h)])  =>  h(k)    where k.resume(v) = p.reset(|| E[v])
/// ```
///
/// A capture in the handler reaches the next delimiter out. With [`shift`], this would give 101:
///
/// ```
/// use ctl::multi::{reset, shift0};
///
/// let n = reset(|p| 100 + p.reset(move || shift0(p, move |_| shift0(p, |_| 1))));
/// assert_eq!(n, 1);
/// ```
///
/// Where the handler does not capture, prefer this to `shift`: it takes `FnOnce`, and spares the
/// handler a stack of its own. It is `shift0-at` in racket/control, and `shift0` in delimcc, and it
/// is how a deep effect handler behaves.
///
/// # Panics
///
/// As [`shift`] does.
#[doc(alias("shift0-at"))]
#[inline(always)]
#[track_caller]
pub fn shift0<'env, A: Clone + 'static, R>(
    p: Prompt<'env, R>,
    handler: impl FnOnce(Cont<'env, A, R>) -> R + 'env,
) -> A {
    capture(p, RESTORES, outside(handler))
}

/// Captures up to `p`. The handler runs outside the delimiter, and `k` does not put it back.
///
/// ```text
/// p.reset(|| E[control0(p, h)])  =>  h(k)    where k.resume(v) = E[v]
/// ```
///
/// The delimiter is gone for both. With any of the other three, one of these would find it:
///
/// ```
/// use ctl::multi::{control0, reset};
///
/// let found = reset(|p| {
///     control0(p, move |k| p.is_set() || k.resume(()));
///     p.is_set()
/// });
/// assert!(!found);
/// ```
///
/// This is `control0-at` in racket/control. In delimcc it is `take_subcont`, with `push_subcont` to
/// resume. It is how a shallow effect handler behaves.
///
/// # Panics
///
/// As [`shift`] does.
#[doc(alias("control0-at", "take_subcont"))]
#[inline(always)]
#[track_caller]
pub fn control0<'env, A: Clone + 'static, R>(
    p: Prompt<'env, R>,
    handler: impl FnOnce(Cont<'env, A, R>) -> R + 'env,
) -> A {
    capture(p, !RESTORES, outside(handler))
}

/// Discards everything up to `p`, whose delimiter returns `value`.
///
/// ```text
/// p.reset(|| E[abort(p, v)])  =>  v
/// ```
///
/// In a search it ends one branch, since it stops at the delimiter that `k` has put back:
///
/// ```
/// use ctl::multi::{abort, reset, shift0};
///
/// let sum_of_odd = reset(|p| {
///     let n: u32 = shift0(p, |k| (1..=5).map(|n| k.resume(n)).sum());
///     if n % 2 == 0 { abort(p, 0) }
///     n
/// });
/// assert_eq!(sum_of_odd, 9);
/// ```
///
/// Frames are discarded as by [`ctl::abort`](crate::abort). This is `abort/cc` in racket/control,
/// and `abort` in delimcc.
///
/// # Panics
///
/// As [`shift`] does.
#[doc(alias("abort/cc"))]
#[inline(always)]
#[track_caller]
pub fn abort<R>(p: Prompt<'_, R>, value: R) -> ! {
    capture::abort(p, value)
}

/// That `k` puts the delimiter back.
const RESTORES: bool = true;

#[inline(always)]
fn outside<'env, A, R: 'env>(
    handler: impl FnOnce(Cont<'env, A, R>) -> R,
) -> impl FnOnce(Lease<'env, A, R>, Prompt<'env, R>) -> R {
    move |lease, _| after_dropping(handler(Cont::new(&lease.0)), lease)
}

#[inline(always)]
fn inside<'env, A: 'env, R: 'env>(
    handler: impl Fn(Cont<'env, A, R>) -> R + 'env,
) -> impl FnOnce(Lease<'env, A, R>, Prompt<'env, R>) -> R {
    move |lease, found| {
        // Not a `Cont`, so that the stack goes as soon as the handler drops its own.
        let capture = lease.0.clone();
        let body = Body::new(move || handler(Cont::new(&capture)));
        after_dropping(body.start(found), lease)
    }
}
