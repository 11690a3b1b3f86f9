//! Whole searches: all their results, or just the first.

use std::iter::FusedIterator;
use std::panic::Location;
use std::{fmt, mem};

use super::choice::Search;
use super::log::{Log, Site};

/// The results of a search, each found when it is asked for. It comes from [`solutions`].
///
/// A panic in the body comes out of `next`, and ends the iterator.
#[must_use = "a search does nothing until it is iterated"]
pub struct Solutions<F> {
    body: F,
    site: Site,
    /// `None` once there are no more.
    search: Option<Search>,
    has_started: bool,
}

/// Tries every way through `body`, depth first, and gives the result of each that returns `Some`.
///
/// It is a nest of `flat_map`s, written flat:
///
/// ```
/// let flat = ctl::search::solutions(|s| {
///     let a = s.choose(1..4)?;
///     Some((a, s.choose(0..a)?))
/// });
/// let nested = (1..4).flat_map(|a| (0..a).map(move |b| (a, b)));
/// assert!(flat.eq(nested));
/// ```
///
/// The body is `Fn`, because it runs again for each option. It may borrow, and so may its results.
#[doc(alias("backtrack", "findall", "nondeterminism"))]
#[inline]
#[track_caller]
pub fn solutions<T, F: Fn(&mut Search) -> Option<T>>(body: F) -> Solutions<F> {
    Solutions {
        body,
        site: Location::caller(),
        search: Some(Search {
            log: Log::default(),
        }),
        has_started: false,
    }
}

impl<T, F: Fn(&mut Search) -> Option<T>> Iterator for Solutions<F> {
    type Item = T;

    #[inline]
    fn next(&mut self) -> Option<T> {
        // Taken out meanwhile, so that a panic ends the iterator.
        let mut search = self.search.take()?;
        while !mem::replace(&mut self.has_started, true) || search.log.backtrack(0) {
            search.log.seek(0);
            let outcome = (self.body)(&mut search);
            if let Some(result) = search.log.conclude(outcome, self.site) {
                self.search = Some(search);
                return Some(result);
            }
        }
        None
    }
}

impl<T, F: Fn(&mut Search) -> Option<T>> FusedIterator for Solutions<F> {}

impl Search {
    /// The first result of `part`. The search never comes back for another.
    ///
    /// If there is none, the path has not failed yet, and the body may take another way:
    ///
    /// ```
    /// use ctl::search::{require, solutions};
    ///
    /// let primes = solutions(|s| {
    ///     let n = s.choose(2..)?;
    ///     let divisor = s.first(|s| s.choose(2..n).filter(|d| n % d == 0));
    ///     require(divisor.is_none())?;
    ///     Some(n)
    /// });
    /// assert!(primes.take(5).eq([2, 3, 5, 7, 11]));
    /// ```
    ///
    /// # Panics
    ///
    /// If a replay [diverges](crate::manual::search#when-a-replay-goes-another-way) here.
    #[doc(alias("cut", "commit", "not"))]
    #[inline]
    #[must_use]
    #[track_caller]
    pub fn first<T: Clone + 'static>(
        &mut self,
        part: impl Fn(&mut Self) -> Option<T>,
    ) -> Option<T> {
        if self.log.has_failed() {
            return None;
        }
        let mut results = solutions(part);
        self.once(|| results.next())
    }
}

impl<F> fmt::Debug for Solutions<F> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Solutions")
            .field("finished", &self.search.is_none())
            .finish_non_exhaustive()
    }
}
