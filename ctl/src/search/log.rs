//! The path that a search has taken, and how far the running body has got along it.
//!
//! ```text
//!                            cursor                   open
//!                            v                        v
//!   | choice | once | choice | loop | choice | choice | once | choice |
//!     2 of 2          3 of 9          1 of 2   4 of 9          5 of 5
//! ```
//!
//! Depth first makes the log a stack. To backtrack is to cut it back to the newest *open* choice,
//! which is one that may have another option. The body then runs again, and reads the entries
//! before the last. The last moves on to its next option, and from there the body adds new ones.

use std::any::{self, Any};
use std::panic::Location;
use std::{iter, ptr};

/// A place in the user's source.
pub(super) type Site = &'static Location<'static>;

#[derive(Default)]
pub(super) struct Log {
    entries: Vec<Entry>,
    /// The next entry to read, or [`FAILED`].
    cursor: usize,
    /// How many entries there are up to the newest open choice, and with it. Zero if none is open.
    open: usize,
}

/// The cursor of a run that has failed, whatever the body goes on to do.
const FAILED: usize = usize::MAX;

pub(super) struct Entry {
    site: Site,
    kind: Kind,
}

enum Kind {
    Choice(Choice),
    /// A `once` or a loop that is in progress, or has panicked.
    Unfinished,
    /// A result of `()`, which needs no box.
    Unit,
    Value(Box<dyn Value>),
}

pub(super) struct Choice {
    /// Of the option that was taken.
    pub(super) index: usize,
    /// Whether the options have promised another.
    pub(super) is_sure_of_more: bool,
    /// The log's `open` when this choice has closed.
    older: usize,
}

trait Value: Any {
    fn type_name(&self) -> &'static str {
        any::type_name::<Self>()
    }
}

impl<T: Any> Value for T {}

/// Where a run stands.
pub(super) enum Next<'a> {
    /// It has read the whole log, and what it does now is new.
    New,
    /// It has read this entry, which is the last if the flag is set.
    Logged(&'a mut Entry, bool),
    Failed,
}

impl Log {
    #[inline]
    pub(super) fn len(&self) -> usize {
        self.entries.len()
    }

    #[inline]
    pub(super) fn cursor(&self) -> usize {
        self.cursor
    }

    #[inline]
    pub(super) fn seek(&mut self, cursor: usize) {
        self.cursor = cursor;
    }

    #[inline]
    pub(super) fn fail(&mut self) {
        self.cursor = FAILED;
    }

    #[inline]
    pub(super) fn has_failed(&self) -> bool {
        self.cursor == FAILED
    }

    #[inline]
    pub(super) fn read(&mut self) -> Next<'_> {
        let length = self.entries.len();
        match self.entries.get_mut(self.cursor) {
            Some(entry) => {
                self.cursor += 1;
                Next::Logged(entry, self.cursor == length)
            }
            None if self.cursor == FAILED => Next::Failed,
            None => Next::New,
        }
    }

    /// The outcome of a run, which the user has started at `site`.
    #[inline]
    pub(super) fn conclude<T>(&self, outcome: Option<T>, site: Site) -> Option<T> {
        if let Some(unread) = self.entries.get(self.cursor) {
            unread.diverged("ends what was started", site);
        }
        outcome.filter(|_| !self.has_failed())
    }

    /// Adds an open choice that has taken its first option.
    #[inline]
    pub(super) fn push_choice(&mut self, site: Site, is_sure_of_more: bool) {
        let (index, older) = (0, self.open);
        self.push(site, || {
            Kind::Choice(Choice {
                index,
                is_sure_of_more,
                older,
            })
        });
        self.open = self.cursor;
    }

    /// Notes that the last entry is a choice with no option to come.
    #[inline]
    pub(super) fn close_choice(&mut self) {
        if let Some(Entry {
            kind: Kind::Choice(choice),
            ..
        }) = self.entries.last()
        {
            self.open = choice.older;
        }
    }

    /// Adds an entry for a result to come, and returns its place.
    #[inline]
    pub(super) fn reserve(&mut self, site: Site) -> usize {
        self.push(site, || Kind::Unfinished);
        self.cursor - 1
    }

    /// Puts a result in its place, in the box of an earlier one if there was one.
    #[inline]
    pub(super) fn fill<T: Any>(&mut self, place: usize, value: T) {
        let kind = &mut self.entries[place].kind;
        if let Kind::Value(old) = kind
            && let Some(old) = (&mut **old as &mut dyn Any).downcast_mut()
        {
            *old = value;
        } else if (&value as &dyn Any).is::<()>() {
            *kind = Kind::Unit;
        } else {
            *kind = Kind::Value(Box::new(value));
        }
    }

    #[inline]
    fn push(&mut self, site: Site, kind: impl FnOnce() -> Kind) {
        // Built in place. `push` would copy it from the stack, and stall on its narrow fields.
        self.entries
            .extend(iter::once_with(|| Entry { site, kind: kind() }));
        self.cursor = self.entries.len();
    }

    /// Whether a choice is open, beyond the first `floor` entries.
    #[inline]
    pub(super) fn is_open_above(&self, floor: usize) -> bool {
        self.open > floor
    }

    /// Cuts the log back to its newest open choice, if one lies beyond the first `floor` entries.
    #[inline]
    pub(super) fn backtrack(&mut self, floor: usize) -> bool {
        let can_go_on = self.is_open_above(floor);
        if can_go_on {
            self.cut(self.open);
        }
        can_go_on
    }

    /// Keeps the first `length` entries. No choice among the others is open.
    #[inline]
    pub(super) fn cut(&mut self, length: usize) {
        while self.entries.len() > length {
            self.entries.pop();
        }
        self.cursor = length;
    }
}

impl Entry {
    /// The choice that an earlier run made here.
    #[inline]
    #[track_caller]
    pub(super) fn choice(&mut self, site: Site) -> &mut Choice {
        if !(self.is_from(site) && matches!(self.kind, Kind::Choice(_))) {
            self.diverged("makes a choice", site);
        }
        match &mut self.kind {
            Kind::Choice(choice) => choice,
            _ => unreachable!(),
        }
    }

    /// Lends `f` the result that an earlier run got here.
    #[inline]
    #[track_caller]
    pub(super) fn with_value<T: Any, U>(&mut self, site: Site, f: impl FnOnce(&mut T) -> U) -> U {
        let is_here = self.is_from(site);
        let unit: &mut dyn Any = &mut ();
        let value: Option<&mut T> = match &mut self.kind {
            Kind::Unit => unit.downcast_mut(),
            Kind::Value(value) => (&mut **value as &mut dyn Any).downcast_mut(),
            Kind::Choice(_) | Kind::Unfinished => None,
        };
        match value {
            Some(value) if is_here => f(value),
            _ => self.lacks(any::type_name::<T>(), site),
        }
    }

    /// Equal places may have several addresses, one for each copy of the code around them.
    #[inline]
    fn is_from(&self, site: Site) -> bool {
        #[cold]
        fn is_equal(a: Site, b: Site) -> bool {
            a == b
        }
        ptr::eq(self.site, site) || is_equal(self.site, site)
    }

    #[cold]
    #[track_caller]
    fn lacks(&self, type_name: &str, site: Site) -> ! {
        self.diverged(&format!("asks for `{type_name}`"), site)
    }

    /// Reports a replay that does `what` at `site`, where it should have come to this entry.
    #[cold]
    #[track_caller]
    pub(super) fn diverged(&self, what: &str, site: Site) -> ! {
        let logged = match &self.kind {
            Kind::Choice(choice) => format!("took option {}", choice.index + 1),
            Kind::Unfinished => String::from("panicked"),
            Kind::Unit => String::from("got `()`"),
            Kind::Value(value) => format!("got `{}`", (**value).type_name()),
        };
        panic!(
            "a replay has diverged: it {what} at {site}, where the earlier run {logged} at {}. A \
             body must do the same each time that it runs: read whatever may differ, such as input \
             or mutable state, in `Search::once`, and catch a panic inside the closure that raises it",
            self.site,
        )
    }
}
