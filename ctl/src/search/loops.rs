//! Loops whose rounds are checkpoints.
//!
//! A dead end returns to the loop's frame, which is still live, and tries again in place. A loop
//! that ends leaves its result in the log, for replays that only pass it, and its open rounds, for
//! the one that comes back for another result.

use std::cell::Cell;
use std::mem;
use std::ops::ControlFlow::{self, Break, Continue};
use std::panic::Location;

use super::choice::Search;
use super::log::Next;

/// What the log holds of a loop that has ended. Its rounds' own entries follow.
struct Loop<S, T> {
    result: T,
    /// The length of the log at that time.
    end: usize,
    /// `None` if no choice in them is open.
    rounds: Option<Rounds<S>>,
}

struct Rounds<S> {
    latest: Round<S>,
    /// Only those with an open choice.
    older: Vec<Round<S>>,
}

struct Round<S> {
    state: S,
    /// The length of the log when the round started.
    floor: usize,
}

impl<S> Rounds<S> {
    /// Goes back to the round that holds the last of `length` entries.
    #[inline]
    fn rewind(&mut self, length: usize) {
        while self.latest.floor >= length {
            self.latest = self.older.pop().expect("an open choice lies in a round");
        }
    }
}

impl Search {
    /// Runs `round` on `start`, and on each state that it continues with, until it breaks.
    ///
    /// Each round is a checkpoint. To try another option, the search runs only that round again,
    /// from a clone of its state. After the loop, a replay takes its result from the log.
    ///
    /// ```
    /// use ctl::search::{require, solutions};
    /// use std::ops::ControlFlow::{Break, Continue};
    ///
    /// // The ways to climb four stairs, one or two at a time.
    /// let ways = solutions(|s| s.iterate((4, String::new()), |s, (left, steps)| {
    ///     if left == 0 {
    ///         return Some(Break(steps));
    ///     }
    ///     let step = s.choose([1, 2])?;
    ///     require(step <= left)?;
    ///     Some(Continue((left - step, format!("{steps}{step}"))))
    /// }));
    /// assert!(ways.eq(["1111", "112", "121", "211", "22"]));
    /// ```
    ///
    /// All that a round changes must travel in its state. The compiler rejects a round that
    /// assigns to a local. A captured `Cell` gets past that, and then misses the rounds that a replay
    /// skips.
    ///
    /// A round with no option left to try takes no memory once it has ended. `None` means that every
    /// way through the loop has failed. So has the path then, even if the body goes on.
    ///
    /// # Panics
    ///
    /// If a replay [diverges](crate::manual::search#when-a-replay-goes-another-way) here.
    #[doc(alias("checkpoint", "loop"))]
    #[inline]
    #[must_use = "write `?` after this"]
    #[track_caller]
    pub fn iterate<S: Clone + 'static, T: Clone + 'static>(
        &mut self,
        start: S,
        round: impl Fn(&mut Self, S) -> Option<ControlFlow<T, S>>,
    ) -> Option<T> {
        let (site, place, length) = (Location::caller(), self.log.cursor(), self.log.len());
        let mut rounds = match self.log.read() {
            Next::Failed => return None,
            Next::New => {
                let floor = self.log.reserve(site) + 1;
                Rounds {
                    latest: Round {
                        state: start,
                        floor,
                    },
                    older: Vec::new(),
                }
            }
            Next::Logged(entry, _) => {
                let pass_or_enter = |logged: &mut Loop<S, T>| match logged.end < length {
                    true => Break((logged.end, logged.result.clone())),
                    // If a panic leaves the loop, the next replay finds neither end nor rounds.
                    false => {
                        logged.end = usize::MAX;
                        Continue(logged.rounds.take())
                    }
                };
                match entry.with_value(site, pass_or_enter) {
                    Break((end, result)) => {
                        self.log.seek(end);
                        return Some(result);
                    }
                    Continue(Some(mut rounds)) => {
                        rounds.rewind(length);
                        rounds
                    }
                    Continue(None) => entry.diverged("enters a loop that has panicked", site),
                }
            }
        };
        let result = loop {
            let Round { ref state, floor } = rounds.latest;
            self.log.seek(floor);
            let outcome = round(self, state.clone());
            match self.log.conclude(outcome, site) {
                Some(Break(result)) => break result,
                Some(Continue(state)) if self.log.is_open_above(floor) => {
                    let next = Round {
                        state,
                        floor: self.log.len(),
                    };
                    rounds.older.push(mem::replace(&mut rounds.latest, next));
                }
                Some(Continue(state)) => {
                    self.log.cut(floor);
                    rounds.latest.state = state;
                }
                None if self.log.backtrack(place) => rounds.rewind(self.log.len()),
                None => {
                    self.log.fail();
                    return None;
                }
            }
        };
        let rounds = self.log.is_open_above(place).then_some(rounds);
        if rounds.is_none() {
            self.log.cut(place + 1);
        }
        let end = self.log.len();
        self.log.fill(
            place,
            Loop {
                result: result.clone(),
                end,
                rounds,
            },
        );
        Some(result)
    }

    /// Runs `round` for each of `items`, and passes a state from one to the next, as
    /// `Iterator::try_fold` does. Each round is a checkpoint, by the rules of
    /// [`iterate`](Self::iterate).
    ///
    /// ```
    /// use ctl::search::{require, solutions};
    ///
    /// // The subsets that add up to 12.
    /// let subsets = solutions(|s| {
    ///     let chosen = s.fold([3, 4, 5, 9], Vec::new(), |s, mut chosen, n| {
    ///         chosen.extend(s.choose([Some(n), None])?);
    ///         require(chosen.iter().sum::<i32>() <= 12)?;
    ///         Some(chosen)
    ///     })?;
    ///     require(chosen.iter().sum::<i32>() == 12)?;
    ///     Some(chosen)
    /// });
    /// assert!(subsets.eq([vec![3, 4, 5], vec![3, 9]]));
    /// ```
    ///
    /// To run a round again, it clones `items` and calls `nth`. So pass a range or a reference,
    /// rather than a `Vec`.
    ///
    /// # Panics
    ///
    /// As `iterate` does.
    #[inline]
    #[must_use = "write `?` after this"]
    #[track_caller]
    pub fn fold<I: IntoIterator + Clone, S: Clone + 'static>(
        &mut self,
        items: I,
        start: S,
        round: impl Fn(&mut Self, S, I::Item) -> Option<S>,
    ) -> Option<S> {
        // Kept from one round to the next, so that going forwards does not start over each time.
        let rest: Cell<Option<(usize, I::IntoIter)>> = Cell::new(None);
        self.iterate((0, start), |s, (index, state): (usize, S)| {
            let (skipped, mut iterator) = match rest.take() {
                Some((next, iterator)) if next == index => (0, iterator),
                _ => (index, items.clone().into_iter()),
            };
            let Some(item) = iterator.nth(skipped) else {
                return Some(Break(state));
            };
            let state = round(s, state, item)?;
            rest.set(Some((index + 1, iterator)));
            Some(Continue((index + 1, state)))
        })
    }

    /// Runs `part` as a loop of one round. Its dead ends run only `part` again, and later choices do
    /// not run it at all.
    ///
    /// ```
    /// use std::cell::Cell;
    ///
    /// let runs = Cell::new(0);
    /// let pairs = ctl::search::solutions(|s| {
    ///     let costly = s.call(|s| {
    ///         runs.set(runs.get() + 1);
    ///         s.choose(0..2)
    ///     })?;
    ///     Some((costly, s.choose(0..50)?))
    /// });
    /// assert_eq!((pairs.count(), runs.get()), (100, 2));
    /// ```
    ///
    /// # Panics
    ///
    /// As [`iterate`](Self::iterate) does.
    #[inline]
    #[must_use = "write `?` after this"]
    #[track_caller]
    pub fn call<T: Clone + 'static>(&mut self, part: impl Fn(&mut Self) -> Option<T>) -> Option<T> {
        self.iterate((), |s, ()| part(s).map(Break))
    }
}
