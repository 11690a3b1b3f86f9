//! Choices, conditions and side effects.

use std::fmt;
use std::panic::Location;

use super::log::{Log, Next};

/// A search in progress, lent to the body of [`solutions`](super::solutions()).
///
/// Pass it to any function that needs to choose:
///
/// ```
/// use ctl::search::{Search, solutions};
///
/// fn die(s: &mut Search) -> Option<u32> {
///     s.choose(1..=6)
/// }
/// assert_eq!(solutions(|s| Some(die(s)? + die(s)?)).filter(|&sum| sum == 7).count(), 6);
/// ```
pub struct Search {
    pub(super) log: Log,
}

/// Ends this path of a search, when followed by `?`, unless `condition` holds.
///
/// ```
/// use ctl::search::{require, solutions};
///
/// let even = solutions(|s| {
///     let n = s.choose(1..7)?;
///     require(n % 2 == 0)?;
///     Some(n)
/// });
/// assert!(even.eq([2, 4, 6]));
/// ```
#[doc(alias("guard", "assume"))]
#[inline]
#[must_use = "write `?` after this, or it requires nothing"]
pub fn require(condition: bool) -> Option<()> {
    condition.then_some(())
}

impl Search {
    /// Gives each of `options` in turn: the first now, and each later one when the rest of the body
    /// has been explored.
    ///
    /// ```
    /// let words = [String::from("to"), String::from("be")];
    /// let letters = ctl::search::solutions(|s| {
    ///     let word = s.choose(&words)?;
    ///     s.choose(word.chars())
    /// });
    /// assert_eq!(letters.collect::<String>(), "tobe");
    /// ```
    ///
    /// Only the option's index is logged, so options may borrow, need no `Clone`, and may be endless.
    /// A replay finds its option again with `nth`. That is fast for a range or a slice, and slow for
    /// a `filter`, so choose first, and [`require`] afterwards.
    ///
    /// `None` means that no option is left. The path has then failed, even if the body goes on.
    ///
    /// # Panics
    ///
    /// If a replay [diverges](crate::manual::search#when-a-replay-goes-another-way) here.
    #[doc(alias("amb", "choice", "flip", "member"))]
    #[inline]
    #[must_use = "write `?` after this"]
    #[track_caller]
    pub fn choose<I: IntoIterator>(&mut self, options: I) -> Option<I::Item> {
        const FEWER: &str = "finds fewer options";
        let (site, mut options) = (Location::caller(), options.into_iter());
        let option = match self.log.read() {
            Next::Failed => return None,
            Next::Logged(entry, false) => {
                let option = options.nth(entry.choice(site).index);
                if option.is_none() {
                    entry.diverged(FEWER, site);
                }
                return option;
            }
            Next::Logged(entry, true) => {
                let choice = entry.choice(site);
                let option = match options.nth(choice.index).map(|_| options.next()) {
                    Some(option) if option.is_some() || !choice.is_sure_of_more => option,
                    _ => entry.diverged(FEWER, site),
                };
                choice.index += 1;
                choice.is_sure_of_more = options.size_hint().0 > 0;
                option
            }
            Next::New => {
                let option = options.next();
                self.log.push_choice(site, options.size_hint().0 > 0);
                option
            }
        };
        if option.is_none() || options.size_hint().1 == Some(0) {
            self.log.close_choice();
        }
        if option.is_none() {
            self.log.fail();
        }
        option
    }

    /// Runs `effect` the first time that a path comes here, and gives each replay a clone of its
    /// result.
    ///
    /// ```
    /// use std::cell::RefCell;
    ///
    /// let log = RefCell::new(String::new());
    /// let pairs = ctl::search::solutions(|s| {
    ///     let letter = s.choose('a'..='b')?;
    ///     s.once(|| log.borrow_mut().push(letter));
    ///     s.choose(1..=3)
    /// });
    /// assert_eq!((pairs.count(), log.take()), (6, "ab".to_owned()));
    /// ```
    ///
    /// It is also the way to read anything that changes during the search. `effect` cannot choose,
    /// since this call holds the `Search`.
    ///
    /// # Panics
    ///
    /// If a replay [diverges](crate::manual::search#when-a-replay-goes-another-way) here.
    #[inline]
    #[track_caller]
    pub fn once<T: Clone + 'static>(&mut self, effect: impl FnOnce() -> T) -> T {
        let site = Location::caller();
        match self.log.read() {
            Next::Logged(entry, _) => entry.with_value(site, |value: &mut T| value.clone()),
            Next::Failed => effect(),
            Next::New => {
                let place = self.log.reserve(site);
                let value = effect();
                self.log.fill(place, value.clone());
                value
            }
        }
    }
}

impl fmt::Debug for Search {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Search").finish_non_exhaustive()
    }
}
