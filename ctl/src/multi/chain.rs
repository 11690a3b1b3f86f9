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
//! References to runs, and to fibers other than the caller's own, are good only until the next switch.
//! So none leaves this module, and no code of the user's runs while one is in use: not even `clone`
//! or `drop`.

use std::ops::ControlFlow::{self, Break, Continue};
use std::ptr::{self, NonNull};
use std::thread;

use super::entry::{Entry, Site};
use super::misuse::{self, Failure};
use super::prompt::Label;
use super::run::Run;
use crate::raw::Header;

/// The delimiter that a capture goes to. It is on the chain until the next switch.
pub(super) struct Target {
    pub(super) header: NonNull<Header>,
    /// Whether other delimiters lie in between.
    pub(super) is_distant: bool,
}

/// The entry of an effect that a replay must not skip. See [`begin_effect`].
struct RunAgain;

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
        (_, Some(_)) if header.is_ending() => Break(End::Discarding(header)),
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
    let (header, run) = visit(|header, run| Break((header, run)))?;
    let replay = &run.filter(|_| !header.barrier.get())?.replay;
    let value = replay.peek()?.get::<T>(site)?;
    replay.advance();
    let _barrier = Barrier::on(header);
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
        if wanted.is_none() && entry.get::<RunAgain>(site).is_some() {
            run.replay.advance();
            return None;
        }
        let (value, failure) = (entry.get::<T>(site), entry.get::<Failure>(site));
        if value.is_none() && failure.is_none() {
            run.replay.give_up();
            // A destructor that a panic runs is not in the log, and must not panic in turn.
            if thread::panicking() && !run.began_in_a_panic {
                continue;
            }
            misuse::diverged::<T>(&entry, site);
        }
        follow(wanted, |inner| inner.append(&entry));
        run.replay.advance();
        if let Some(failure) = failure {
            failure.raise();
        }
        return behind_barrier(|| value.as_deref().cloned());
    }
}

/// Prepares the logs for the effect of a `once`.
///
/// The effect may suspend a generator or a one-shot `reset` around it. A delimiter further out then
/// holds both sides of that exchange, and its replay must repeat it. So until the effect is known to
/// have left them alone, such delimiters log that it is to run again.
pub(super) fn begin_effect(site: Site) {
    let (mut is_beyond, mut entry) = (false, None);
    visit(|header, run| {
        match run {
            _ if header.barrier.get() => return Break(()),
            Some(run) if run.replay.peek().is_some() => return Break(()),
            Some(run) if is_beyond => {
                run.append(entry.get_or_insert_with(|| Entry::new(site, RunAgain)))
            }
            Some(_) => {}
            None => {
                header.watch();
                is_beyond = true;
            }
        }
        Continue(())
    });
}

/// Logs the result of an effect, as far out as the first fiber that it has suspended.
pub(super) fn end_effect(entry: &Entry) {
    let mut is_beyond = false;
    visit(|header, run| {
        match run {
            _ if header.barrier.get() => return Break(()),
            Some(run) if run.replay.peek().is_some() => return Break(()),
            Some(run) if is_beyond => run.amend(entry),
            Some(run) => run.append(entry),
            None if header.has_switched() => return Break(()),
            None => is_beyond = true,
        }
        Continue(())
    });
}

/// Logs the result of an operation that wanted a delimiter, and did not capture.
pub(super) fn record(wanted: Label, entry: &Entry) {
    if let End::Delimiter(_, run) = follow(Some(wanted), |run| run.append(entry)) {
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
pub(super) fn find<A: Clone + 'static>(wanted: Label, site: Site) -> Result<Target, A> {
    loop {
        let mut is_distant = false;
        match follow(Some(wanted), |_| is_distant = true) {
            End::Delimiter(header, _) => {
                let header = header.into();
                return Ok(Target { header, is_distant });
            }
            End::Replaying(_) => {
                if let Some(value) = recall(Some(wanted), site) {
                    return Err(value);
                }
            }
            // SAFETY: the fiber is on the chain, and ending.
            End::Discarding(header) => unsafe { header.refuse_to_suspend() },
            End::Barrier | End::Outside => fail(wanted, site),
        }
    }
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
    record(wanted, &Entry::new(site, failure));
    failure.raise()
}

/// Runs `f` where no operation reaches the delimiters around the caller.
///
/// That is for the effect of a `once`, and for the user's `clone` and `drop` where a replay calls
/// them at other times than the first run did.
#[inline]
pub(super) fn behind_barrier<T>(f: impl FnOnce() -> T) -> T {
    let _barrier = visit(|header, _| Break(Barrier::on(header)));
    f()
}

/// Stands on the caller's own fiber, and remembers whether one stood there before.
struct Barrier<'a>(&'a Header, bool);

impl<'a> Barrier<'a> {
    #[inline(always)]
    fn on(header: &'a Header) -> Self {
        Self(header, header.barrier.replace(true))
    }
}

impl Drop for Barrier<'_> {
    #[inline(always)]
    fn drop(&mut self) {
        self.0.barrier.set(self.1);
    }
}
