//! What `multi` says when it is misused. Each panic is located at the user's call.

use std::any;
use std::panic::Location;

use super::entry::{Entry, Site};

const ADVICE: &str = "A body must do the same each time that it runs: wrap whatever may differ, \
    such as input or mutable state, in `ctl::multi::once`";

/// An operation that panicked, as the log records it.
#[derive(Clone, Copy)]
pub(super) enum Failure {
    NoDelimiter(u32),
    AcrossOnce,
    OncePanicked,
}

impl Failure {
    #[cold]
    #[track_caller]
    pub(super) fn raise(self) -> ! {
        match self {
            Self::NoDelimiter(level) => panic!(
                "no delimiter for this prompt at level {level} or above: call this inside the \
                 prompt's `reset`, or ask `Prompt::is_set` first. The handlers of `shift0` and \
                 `control0` run outside their delimiter, and the continuations of `control` and \
                 `control0` do not put it back"
            ),
            Self::AcrossOnce => panic!(
                "cannot capture across `once`, whose closure must run exactly once: move the \
                 capture out of the closure, or its `reset` into it"
            ),
            Self::OncePanicked => panic!(
                "the closure of this `once` panicked when it ran, so a replay has no result for \
                 it: catch the panic inside the closure, and return a `Result`"
            ),
        }
    }
}

#[cold]
#[track_caller]
pub(super) fn diverged<T>(logged: &Entry, site: Site) -> ! {
    let found = match any::type_name::<T>() {
        name if name == any::type_name::<std::convert::Infallible>() => String::from("aborts"),
        name => format!("asks for `{name}`"),
    };
    panic!(
        "a replay has diverged: it {found} at {site}, where the earlier run got `{}` at {}. {ADVICE}",
        logged.type_name(),
        logged.site,
    )
}

#[cold]
#[track_caller]
pub(super) fn ended_early(unread: &Entry) -> ! {
    panic!(
        "a replay has diverged: the body that is resumed at {} has ended, where the earlier run \
         went on to {}. {ADVICE}",
        Location::caller(),
        unread.site,
    )
}
