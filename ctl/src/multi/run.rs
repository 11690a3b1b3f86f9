//! The record of one delimiter, from a start or a resume until the next capture or the body's end.

#![forbid(unsafe_code)]

use std::cell::Cell;
use std::ptr::NonNull;
use std::{mem, thread};

use super::entry::Entry;
use super::log::{Log, Position, Replay};
use super::prompt::Label;
use crate::raw::Header;

pub(super) struct Run<'a> {
    pub(super) label: Label,
    /// All that the body has been told, with what a replay has yet to tell it.
    log: Cell<Log>,
    pub(super) replay: Replay<'a>,
    began_in_a_panic: bool,
    /// For `chain`, in a run with no label: a fiber further out, with nothing to meet on the way.
    pub(super) shortcut: Cell<Option<NonNull<Header>>>,
}

impl<'a> Run<'a> {
    #[inline]
    pub(super) fn new(label: Label, log: Log, replay: Replay<'a>) -> Self {
        Self {
            label,
            log: Cell::new(log),
            replay,
            began_in_a_panic: thread::panicking(),
            shortcut: Cell::new(None),
        }
    }

    /// Whether it keeps its log up. Only a capture reads a log, and none stops at a run with no label.
    #[inline]
    pub(super) fn is_logging(&self) -> bool {
        self.label != Label::NONE
    }

    #[inline]
    pub(super) fn is_replaying(&self) -> bool {
        self.replay.peek().is_some()
    }

    /// Whether a panic has begun in the body. The destructors that it runs are in no log.
    pub(super) fn is_unwinding(&self) -> bool {
        thread::panicking() && !self.began_in_a_panic
    }

    #[inline]
    pub(super) fn log(&self) -> Log {
        self.with_log(Log::clone)
    }

    /// The place in the log that the body has come to.
    #[inline]
    pub(super) fn position(&self) -> Position {
        (self.replay.position()).unwrap_or_else(|| self.with_log(Log::end))
    }

    #[inline]
    pub(super) fn append(&self, entry: &Entry) {
        if self.is_logging() {
            self.set_log(self.log.take().then(entry.clone()));
        }
    }

    /// Puts `entry` in place of the last one, which holds nothing of the user's.
    pub(super) fn amend(&self, entry: &Entry) {
        if self.is_logging() {
            self.set_log(self.log.take().without_last().then(entry.clone()));
        }
    }

    /// Puts `entry` in place of all from `position` on. Their drop may run the user's code.
    #[inline]
    pub(super) fn rewrite(&self, position: Position, entry: Entry) {
        let old = self.log.take();
        self.set_log(old.up_to(position).then(entry));
    }

    #[inline(always)]
    fn with_log<T>(&self, f: impl FnOnce(&Log) -> T) -> T {
        let log = self.log.take();
        let result = f(&log);
        self.set_log(log);
        result
    }

    /// Fills the cell that `take` has emptied.
    #[inline(always)]
    fn set_log(&self, log: Log) {
        mem::forget(self.log.replace(log));
    }
}
