//! What a body has been told so far, kept so that it can be told again.
//!
//! A log is a persistent list that points backwards, so a capture keeps one by a single pointer.
//! The logs of one body form a tree, in which each resume starts a branch.

#![forbid(unsafe_code)]

use std::cell::Cell;
use std::iter;

use super::entry::Entry;
use super::shared::Shared;

#[derive(Clone, Default)]
pub(super) struct Log(Option<Shared<Link>>);

struct Link {
    entry: Entry,
    earlier: Log,
    /// Of the log that ends here.
    length: usize,
}

/// What is left to read of a log, oldest first.
#[derive(Default)]
pub(super) struct Replay<'a>(Cell<&'a [&'a Entry]>);

impl Log {
    #[inline]
    pub(super) fn then(self, entry: Entry) -> Self {
        Self(Some(Shared::new(Link {
            entry,
            length: self.len() + 1,
            earlier: self,
        })))
    }

    #[inline]
    pub(super) fn len(&self) -> usize {
        self.0.as_ref().map_or(0, |link| link.length)
    }

    #[inline]
    pub(super) fn last(&self) -> Option<&Entry> {
        self.0.as_ref().map(|link| &link.entry)
    }

    /// The first `length` entries.
    #[inline]
    pub(super) fn prefix(&self, length: usize) -> Self {
        let mut log = self;
        while let Some(link) = log.0.as_ref().filter(|link| link.length > length) {
            log = &link.earlier;
        }
        log.clone()
    }

    /// Lends `f` the whole log to read. Only a long one takes an allocation.
    #[inline(always)]
    pub(super) fn replay<T>(&self, f: impl FnOnce(Replay<'_>) -> T) -> T {
        const SHORT: usize = 24;
        let (mut short, mut long): ([&Entry; SHORT], Vec<&Entry>);
        let entries: &mut [&Entry] = match (self.last(), self.len()) {
            (None, _) => &mut [],
            (Some(last), length @ ..=SHORT) => {
                short = [last; SHORT];
                &mut short[..length]
            }
            (Some(last), length) => {
                long = vec![last; length];
                &mut long
            }
        };
        let links = iter::successors(self.0.as_deref(), |link| link.earlier.0.as_deref());
        for (place, link) in entries.iter_mut().rev().zip(links) {
            *place = &link.entry;
        }
        f(Replay(Cell::new(entries)))
    }

    /// Drops the links that only this log holds: by a loop, since a log may be very long.
    fn release(&mut self) {
        while let Some(Link {
            entry, mut earlier, ..
        }) = self.0.take().and_then(Shared::into_inner)
        {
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

impl<'a> Replay<'a> {
    #[inline]
    pub(super) fn peek(&self) -> Option<&'a Entry> {
        self.0.get().first().copied()
    }

    #[inline]
    pub(super) fn unread(&self) -> usize {
        self.0.get().len()
    }

    #[inline]
    pub(super) fn advance(&self) {
        self.0.set(self.0.get().get(1..).unwrap_or_default());
    }

    #[inline]
    pub(super) fn give_up(&self) {
        self.0.take();
    }
}
