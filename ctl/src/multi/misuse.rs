//! What `multi` says when it is misused. Each panic is located at the user's call.

#![forbid(unsafe_code)]

use std::any;
use std::convert::Infallible;

use super::entry::{Entry, Site};

const ADVICE: &str = "A body must do the same each time that it runs: wrap whatever may differ, \
    such as input or mutable state, in `ctl::multi::once`";

const EARLY_EXIT: &str = ". To give up a whole search, at a deadline for one, use `ctl::abort` to a \
    `ctl::reset` around it";

/// An operation that panicked, as the log records it.
#[derive(Clone, Copy)]
pub(super) enum Failure {
    /// It found no delimiter of a prompt whose answer has the type of this name.
    Capture {
        answer: &'static str,
        cause: Cause,
    },
    OncePanicked,
}

#[derive(Clone, Copy)]
pub(super) enum Cause {
    NoDelimiter(u32),
    AcrossOnce,
}

impl Failure {
    #[cold]
    #[track_caller]
    pub(super) fn raise(self) -> ! {
        match self {
            Self::Capture {
                answer,
                cause: Cause::NoDelimiter(level),
            } => panic!(
                "no delimiter for this prompt at level {level} or above, a `Prompt<{answer}>`: call \
                 this inside the prompt's `reset`, or ask `Prompt::is_set` first. The handlers of \
                 `shift0` and `control0` run outside their delimiter, and the continuations of \
                 `control` and `control0` do not put it back"
            ),
            Self::Capture {
                answer,
                cause: Cause::AcrossOnce,
            } => panic!(
                "cannot capture across `once` to a `Prompt<{answer}>`, since the closure must run \
                 exactly once: move the capture out of the closure, or its `reset` into it"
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
    let (found, advice) = match any::type_name::<T>() {
        name if name == any::type_name::<Infallible>() => (String::from("aborts"), EARLY_EXIT),
        name => (format!("asks for `{name}`"), ""),
    };
    panic!(
        "a replay has diverged: it {found} at {site}, where the earlier run got `{}` at {}. {ADVICE}{advice}",
        logged.type_name(),
        logged.site,
    )
}

#[cold]
#[track_caller]
pub(super) fn ended_early(what: &str, site: Site, unread: &Entry) -> ! {
    panic!(
        "a replay has diverged: {what} at {site} has ended, where the earlier run \
         went on to {}. {ADVICE}",
        unread.site,
    )
}
