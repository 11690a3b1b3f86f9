//! What a body has been told so far, kept so that it can be told again.
//!
//! A log is a persistent list that points backwards. The logs of one body form a tree, in which
//! each resume starts a branch. A replay reads forwards, so one branch at a time is *threaded* with
//! pointers in that direction:
//!
//! ```text
//!   (1) <-- (3) <-- (0)
//!    ^
//!    `====> (4) <==> (2) <-- (0)
//! ```
//!
//! A search moves from a branch to its neighbour, so moving the thread changes few links.
//!
//! # Invariant
//!
//! The links whose `later` is not null form a path from the root of their tree. Each points to the
//! next, which is alive, and the last one to itself.

use std::cell::Cell;
use std::ptr;

use super::entry::Entry;
use super::shared::Shared;

#[derive(Clone, Default)]
pub(super) struct Log(Option<Shared<Link>>);

/// A place in a log, which keeps nothing alive. It is only ever compared.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) struct Position(*const Link);

struct Link {
    entry: Entry,
    earlier: Log,
    later: Cell<*const Link>,
    /// The root, which `earlier` keeps alive. Null in the root itself.
    root: *const Link,
}

impl Log {
    #[inline]
    pub(super) fn then(self, entry: Entry) -> Self {
        Self(Some(Shared::new(Link {
            entry,
            later: Cell::new(ptr::null()),
            root: self.0.as_deref().map_or(ptr::null(), |link| link.root()),
            earlier: self,
        })))
    }

    pub(super) fn without_last(&self) -> Self {
        (self.0.as_ref()).map_or_else(Self::default, |link| link.earlier.clone())
    }

    #[inline]
    pub(super) fn end(&self) -> Position {
        Position(self.0.as_deref().map_or(ptr::null(), ptr::from_ref))
    }

    /// The log as it was at `position`, which it has passed.
    #[inline]
    pub(super) fn up_to(&self, position: Position) -> Self {
        let mut log = self;
        while let Some(link) = log.0.as_deref().filter(|_| log.end() != position) {
            log = &link.earlier;
        }
        log.clone()
    }

    #[inline]
    pub(super) fn last(&self) -> Option<&Entry> {
        self.0.as_ref().map(|link| &link.entry)
    }

    #[inline]
    pub(super) fn replay(&self) -> Replay<'_> {
        let last = self.0.as_deref().inspect(|last| last.thread());
        let next = Cell::new(last.map(Link::root));
        Replay { next, last }
    }

    /// Drops the links that only this log holds: by a loop, since a log may be very long.
    fn release(&mut self) {
        while let Some(Link {
            entry,
            mut earlier,
            later,
            ..
        }) = self.0.take().and_then(Shared::into_inner)
        {
            if let (Some(earlier), false) = (earlier.0.as_deref(), later.get().is_null()) {
                earlier.later.set(earlier);
            }
            // If the value's destructor panics, `earlier` goes on with the rest.
            drop(entry);
            self.0 = earlier.0.take();
        }
    }
}

impl Drop for Log {
    #[inline]
    fn drop(&mut self) {
        if self.0.as_ref().is_some_and(Shared::is_unique) {
            self.release();
        }
    }
}

impl Link {
    #[inline]
    fn root(&self) -> &Self {
        // SAFETY: a link keeps its root alive.
        unsafe { self.root.as_ref() }.unwrap_or(self)
    }

    #[inline]
    fn later(&self) -> Option<&Self> {
        // SAFETY: the invariant. No link is dropped while the reference is in use.
        unsafe { self.later.get().as_ref() }
    }

    /// Moves the thread, so that it passes through this link.
    #[inline]
    fn thread(&self) {
        if self.later().is_some() {
            return;
        }
        let (mut link, mut next) = (self, self);
        while link.later().is_none() {
            link.later.set(next);
            let Some(earlier) = link.earlier.0.as_deref() else {
                return;
            };
            (link, next) = (earlier, link);
        }
        // The old thread leaves the new one here.
        let mut old = link.later().filter(|&old| !ptr::eq(old, link));
        link.later.set(next);
        while let Some(link) = old {
            old = link.later().filter(|&old| !ptr::eq(old, link));
            link.later.set(ptr::null());
        }
    }
}

/// What is left to read of a log.
#[derive(Default)]
pub(super) struct Replay<'a> {
    next: Cell<Option<&'a Link>>,
    last: Option<&'a Link>,
}

impl<'a> Replay<'a> {
    #[inline]
    pub(super) fn peek(&self) -> Option<&'a Entry> {
        self.next.get().map(|link| &link.entry)
    }

    /// How far it has read, unless it has ended.
    #[inline]
    pub(super) fn position(&self) -> Option<Position> {
        self.next.get().map(|link| link.earlier.end())
    }

    #[inline]
    pub(super) fn advance(&self) {
        #[cold]
        fn take_the_thread_back(last: &Link) {
            last.thread();
        }
        let (Some(link), Some(last)) = (self.next.get(), self.last) else {
            return;
        };
        if ptr::eq(link, last) {
            return self.give_up();
        }
        if last.later().is_none() {
            take_the_thread_back(last);
        }
        // The thread runs through `last`, so the next link is one that `last` keeps alive.
        self.next.set(link.later());
    }

    #[inline]
    pub(super) fn give_up(&self) {
        self.next.set(None);
    }
}
