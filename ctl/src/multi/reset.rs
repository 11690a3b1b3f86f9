//! Setting a delimiter, and asking whether one is set.

#![forbid(unsafe_code)]

use std::panic::Location;

use super::capture::Body;
use super::entry::Entry;
use super::prompt::Prompt;
use super::route;

/// Runs `body` under a delimiter of a new prompt, and returns its answer, or that of a handler.
///
/// ```
/// use ctl::multi::{reset, shift};
///
/// assert_eq!(1 + reset(|p| 2 * shift(p, |k| k.resume(3) + k.resume(4))), 15);
/// ```
///
/// The body is `Fn`, because each resume but the first [runs it again](super#replay). It
/// must keep [the rule on thread-locals](crate::manual::safety#thread-locals).
///
/// # Panics
///
/// As [`Prompt::reset`] does.
#[inline]
pub fn reset<'env, R: 'env>(body: impl Fn(Prompt<'env, R>) -> R + 'env) -> R {
    let p = Prompt::new();
    p.reset(move || body(p))
}

impl<'env, R> Prompt<'env, R> {
    /// Runs `body` under a delimiter of this prompt, and returns its answer, or that of a handler.
    ///
    /// ```text
    /// p.reset(|| v)  =>  v
    /// ```
    ///
    /// ```
    /// use ctl::multi::{Prompt, shift};
    ///
    /// let p = Prompt::new();
    /// let flip = move || shift(p, |k| k.resume(true) + k.resume(false));
    /// assert_eq!(p.reset(move || u32::from(flip() || flip())), 2);
    /// ```
    ///
    /// This is `reset-at` or `prompt-at` in racket/control, and `push_prompt` in delimcc. The body
    /// must keep [the rule on thread-locals](crate::manual::safety#thread-locals).
    ///
    /// # Panics
    ///
    /// A panic in the body or in a handler passes through, with its payload. It also panics if the
    /// system cannot map another stack.
    #[inline]
    pub fn reset(self, body: impl Fn() -> R + 'env) -> R {
        Body::new(body).start(self)
    }

    /// Whether an operator called here would find a delimiter of this prompt.
    ///
    /// ```
    /// use ctl::multi::{Prompt, once};
    ///
    /// let p = Prompt::new();
    /// assert!(!p.is_set());
    /// assert!(p.reset(move || p.is_set()));
    /// assert!(!p.reset(move || p.level(2).is_set() || once(|| p.is_set())));
    /// ```
    ///
    /// The answer is logged, so a replay sees the same one. This is `continuation-prompt-available?`
    /// in Racket, and `is_prompt_set` in delimcc.
    ///
    /// # Panics
    ///
    /// If a replay [diverges](super#divergence) here.
    #[must_use]
    #[track_caller]
    pub fn is_set(self) -> bool {
        let site = Location::caller();
        route::recall(Some(self.label), site).unwrap_or_else(|| {
            let is_set = route::is_set(self.label);
            route::record(self.label, &Entry::new(site, is_set));
            is_set
        })
    }
}
