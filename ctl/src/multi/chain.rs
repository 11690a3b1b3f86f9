//! The way of an operation through the delimiters around it.
//!
//! An operation travels outwards from where it is called, until something answers it:
//!
//! | It meets | and then |
//! | --- | --- |
//! | a delimiter that is replaying | takes the next entry of that log, with no switch |
//! | a delimiter of its prompt, at its level or above | really happens |
//! | a `once`, or the end of the chain | has no delimiter |
//!
//! Each delimiter that it passed on the way logs the result.
//!
//! # Invariant
//!
//! References to runs and fibers are good only until the next switch. So no code of the user's runs
//! while one is in use: not even `clone` or `drop`.

use std::convert::Infallible;
use std::ops::ControlFlow::{self, Break, Continue};
use std::{ptr, thread};

use super::entry::{Entry, Site};
use super::misuse::{self, Failure};
use super::prompt::{Label, Prompt};
use super::run::Run;
use crate::raw::Header;

/// A delimiter of `prompt` on the chain, to be used at once.
pub(super) struct Target<'env, R: 'env> {
    pub(super) prompt: Prompt<'env, R>,
    pub(super) header: &'env Header,
    /// Whether other delimiters lie in between.
    pub(super) is_distant: bool,
}

/// Where an operation's way ends.
enum End<'a> {
    Replaying(&'a Run<'a>),
    Delimiter(&'a Header, &'a Run<'a>),
    Barrier,
    /// A capture may not leave a fiber that is being discarded.
    Discarding(&'a Header),
    Outside,
}

/// Visits the fibers on the chain, from the innermost out.
#[inline(always)]
fn visit<'a, T>(mut f: impl FnMut(&'a Header, Option<&'a Run<'a>>) -> ControlFlow<T>) -> Option<T> {
    // SAFETY: the fibers are on the chain, and this module keeps its invariant.
    unsafe {
        let mut header = Header::current()?;
        loop {
            if let Break(end) = f(header, Run::of(header)) {
                return Some(end);
            }
            header = header.parent()?;
        }
    }
}

/// Follows an operation that wants a delimiter, or none, and shows `cross` the runs that it passes.
#[inline(always)]
fn follow<'a>(wanted: Option<Label>, mut cross: impl FnMut(&Run<'_>)) -> End<'a> {
    let end = visit(|header, run| match (run, wanted) {
        _ if header.barrier.get() => Break(End::Barrier),
        (Some(run), _) if run.replay.peek().is_some() => Break(End::Replaying(run)),
        (_, Some(_)) if header.is_discarding() => Break(End::Discarding(header)),
        (Some(run), Some(wanted)) if run.label.delimits(wanted) => {
            Break(End::Delimiter(header, run))
        }
        (Some(run), _) => {
            cross(run);
            Continue(())
        }
        (None, _) => Continue(()),
    });
    end.unwrap_or(End::Outside)
}

/// The result that the innermost fiber has logged for this operation. It settles most of a replay,
/// and anything else is left to [`recall`].
#[inline(always)]
pub(super) fn recall_nearby<T: Clone + 'static>(site: Site) -> Option<T> {
    let run = visit(|header, run| Break(run.filter(|_| !header.barrier.get())))??;
    let value = run.replay.peek()?.get::<T>(site)?;
    run.replay.advance();
    Some(T::clone(&value))
}

/// The logged result of an operation, if it is being replayed.
#[track_caller]
pub(super) fn recall<T: Clone + 'static>(wanted: Option<Label>, site: Site) -> Option<T> {
    loop {
        let End::Replaying(run) = follow(wanted, |_| ()) else {
            return None;
        };
        let entry = run.replay.peek()?.clone();
        let (value, failure) = (entry.get::<T>(site), entry.get::<Failure>(site));
        if value.is_none() && failure.is_none() {
            run.replay.give_up();
            // A destructor that a panic runs is not in the log, and must not panic in turn.
            if thread::panicking() {
                continue;
            }
            misuse::diverged::<T>(&entry, site);
        }
        follow(wanted, |inner| inner.append(&entry));
        run.replay.advance();
        if let Some(failure) = failure {
            failure.raise();
        }
        return value.as_deref().cloned();
    }
}

/// Logs the result of an operation that really happened.
pub(super) fn record(wanted: Option<Label>, entry: &Entry) {
    if let End::Delimiter(_, run) = follow(wanted, |run| run.append(entry)) {
        run.append(entry);
    }
}

/// Logs the result of a capture with the delimiters that lie inside its target.
pub(super) fn record_inside(target: &Header, entry: &Entry) {
    visit(|header, run| {
        if ptr::eq(header, target) {
            return Break(());
        }
        run.inspect(|run| run.append(entry));
        Continue(())
    });
}

/// Whether a capture would find a delimiter. The operation is not being replayed.
pub(super) fn is_set(wanted: Label) -> bool {
    matches!(follow(Some(wanted), |_| ()), End::Delimiter(..))
}

/// The delimiter that a capture goes to, or the capture's logged result.
#[inline(always)]
#[track_caller]
pub(super) fn find<'env, A: Clone + 'static, R>(
    prompt: Prompt<'env, R>,
    site: Site,
) -> Result<Target<'env, R>, A> {
    loop {
        let mut is_distant = false;
        match follow(Some(prompt.label), |_| is_distant = true) {
            End::Delimiter(header, _) => {
                return Ok(Target {
                    prompt,
                    header,
                    is_distant,
                });
            }
            End::Replaying(_) => {
                if let Some(value) = recall(Some(prompt.label), site) {
                    return Err(value);
                }
            }
            End::Discarding(header) => header.refuse_to_suspend(),
            End::Barrier | End::Outside => fail(prompt.label, site),
        }
    }
}

/// The delimiter that an abort goes to. No log holds one, since it has no result.
#[inline(always)]
#[track_caller]
pub(super) fn find_exit<R>(prompt: Prompt<'_, R>, site: Site) -> Target<'_, R> {
    let Ok(target) = find::<Infallible, R>(prompt, site);
    target
}

/// Panics for want of a delimiter. A body may catch that, so it is logged like any result.
#[cold]
#[track_caller]
fn fail(wanted: Label, site: Site) -> ! {
    let beyond_a_barrier = visit(|_, run| match run {
        Some(run) if run.label.delimits(wanted) => Break(Failure::AcrossOnce),
        _ => Continue(()),
    });
    let failure = beyond_a_barrier.unwrap_or(Failure::NoDelimiter(wanted.level));
    record(Some(wanted), &Entry::new(site, failure));
    failure.raise()
}

/// Runs `f` where no operation reaches the delimiters around the caller.
#[inline]
pub(super) fn behind_barrier<T>(f: impl FnOnce() -> T) -> T {
    struct Barrier<'a>(&'a Header, bool);

    impl Drop for Barrier<'_> {
        fn drop(&mut self) {
            self.0.barrier.set(self.1);
        }
    }

    // SAFETY: the reference stays in this frame.
    let current = unsafe { Header::current() };
    let _barrier = current.map(|header| Barrier(header, header.barrier.replace(true)));
    f()
}
