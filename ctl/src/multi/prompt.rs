//! The names of delimiters.

#![forbid(unsafe_code)]

use std::fmt;
use std::marker::PhantomData;

use crate::raw::{Invariant, fresh_ids};

/// A name for delimiters whose answer has type `R`.
///
/// A prompt may be set many times, or not at all. An operator goes to the nearest delimiter of its
/// prompt, which it finds at run time. `'env` bounds what bodies and handlers may borrow.
///
/// ```
/// use ctl::multi::{Prompt, abort};
///
/// let (p, q) = (Prompt::new(), Prompt::new());
/// assert_eq!(p.reset(move || 1 + q.reset(move || 10 + abort(p, 5) as i32)), 5);
/// assert_eq!(p.reset(move || 1 + p.reset(move || 10 + abort(p, 5) as i32)), 6);
/// ```
///
/// This is a prompt tag in racket/control, and a `prompt` in delimcc.
// The label vouches for `'env` and `R`, so neither may change.
pub struct Prompt<'env, R: 'env> {
    pub(super) label: Label,
    types: Invariant<(&'env (), R)>,
}

/// A prompt without its types.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) struct Label {
    id: u64,
    pub(super) level: u32,
}

impl Label {
    /// Marks where the continuation of a `control` starts, and stops no capture.
    pub(super) const NONE: Self = Self { id: 0, level: 0 };

    #[inline]
    pub(super) fn delimits(self, wanted: Self) -> bool {
        self.id == wanted.id && self.level >= wanted.level
    }
}

impl<'env, R> Prompt<'env, R> {
    /// Makes a prompt that is distinct from all others, at level 1.
    ///
    /// ```
    /// use ctl::multi::Prompt;
    ///
    /// let (p, q) = (Prompt::new(), Prompt::<()>::new());
    /// assert!(!p.reset(move || q.is_set()));
    /// ```
    ///
    /// A replay makes another prompt. If this one is to travel in a resume value, make it in
    /// [`once`](super::once).
    #[inline]
    #[must_use]
    pub fn new() -> Self {
        let id = fresh_ids(1);
        Self {
            label: Label { id, level: 1 },
            types: PhantomData,
        }
    }

    /// The same prompt at level `n` of the hierarchy.
    ///
    /// An operator passes delimiters of a lower level than its own, and stops at the first of its
    /// level or above. Its continuation puts back a delimiter of the operator's level. A handler
    /// that runs inside does so at the level that was found.
    ///
    /// ```
    /// use ctl::multi::{Prompt, shift};
    ///
    /// let p = Prompt::new();
    /// let at = |n| p.level(2).reset(move || 1 + p.reset(move || 10 + shift::<i32, _>(p.level(n), |_| 5)));
    /// assert_eq!((at(1), at(2)), (6, 5));
    /// ```
    ///
    /// # Panics
    ///
    /// If `n` is 0.
    #[inline]
    #[must_use]
    #[track_caller]
    pub fn level(mut self, n: u32) -> Self {
        assert!(
            n >= 1,
            "there is no level 0: levels start at 1, that of a new prompt"
        );
        self.label.level = n;
        self
    }
}

impl<R> Clone for Prompt<'_, R> {
    fn clone(&self) -> Self {
        *self
    }
}

impl<R> Copy for Prompt<'_, R> {}

impl<R> Default for Prompt<'_, R> {
    fn default() -> Self {
        Self::new()
    }
}

impl<R> fmt::Debug for Prompt<'_, R> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Prompt")
            .field("id", &self.label.id)
            .field("level", &self.label.level)
            .finish()
    }
}
