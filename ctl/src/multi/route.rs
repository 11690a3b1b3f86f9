//! The way of an operation along the chain.
//!
//! An operation travels outwards from where it is called, until something answers it:
//!
//! | It meets | and then |
//! | --- | --- |
//! | a run that is replaying | takes the next entry of that log, with no switch |
//! | a run of its prompt, at its level or above | really happens |
//! | a barrier, or the end of the chain | has no delimiter |
//!
//! Each run that it passed on the way logs the result.
//!
//! No function here runs the user's code in the midst of a walk, not even `clone` or `drop`, and no
//! safe one returns a reference that a walk has found. That is how they keep invariant 4.

use std::any;
use std::ptr::{self, NonNull};

use super::chain::{Barrier, Fiber, behind_barrier, outwards};
use super::entry::{Entry, Site};
use super::log::Position;
use super::misuse::{self, Cause, Failure};
use super::prompt::Label;
use super::run::Run;
use crate::raw::Header;

/// The delimiter that a capture goes to. It is on the chain until the next switch.
pub(super) struct Target {
    pub(super) header: NonNull<Header>,
    /// Whether a run in between keeps a log.
    pub(super) is_distant: bool,
}

/// The entry of an effect that a replay must not skip. See [`begin_effect`].
struct RunAgain;

/// Where an operation's way ends.
enum End<'a> {
    Replaying(&'a Run<'a>),
    Delimiter(Fiber<'a>, &'a Run<'a>),
    /// A capture may not leave a fiber that is being discarded.
    Ending(Fiber<'a>),
    Nowhere,
}

/// Follows an operation that wants a delimiter, or none, and shows `cross` the runs that it passes.
///
/// # Safety
///
/// `cross` does not switch, and the result is not used after a switch.
#[inline(always)]
unsafe fn follow<'a>(wanted: Option<Label>, mut cross: impl FnMut(&Run<'_>)) -> End<'a> {
    // SAFETY: the caller's promise.
    for fiber in unsafe { outwards() } {
        match (fiber.run(), wanted) {
            _ if fiber.has_barrier() => break,
            (Some(run), _) if run.is_replaying() => return End::Replaying(run),
            (_, Some(_)) if fiber.is_ending() => return End::Ending(fiber),
            (Some(run), Some(wanted)) if run.label.delimits(wanted) => {
                return End::Delimiter(fiber, run);
            }
            (Some(run), _) => cross(run),
            (None, _) => {}
        }
    }
    End::Nowhere
}

/// The result that the caller's own fiber has logged for this operation. It settles most of a replay,
/// and anything else is left to [`recall`].
#[inline(always)]
pub(super) fn recall_nearby<T: Clone + 'static>(site: Site) -> Option<T> {
    // SAFETY: the fiber is the caller's own. While `clone` runs, a barrier keeps any capture from
    // ending its run.
    let own = unsafe { outwards() }.next()?;
    let replay = &own.open_run()?.replay;
    let value = replay.peek()?.get_quickly::<T>(site)?;
    replay.advance();
    let _barrier = own.raise_barrier();
    Some(value.clone())
}

/// The logged result of an operation, if it is being replayed.
#[track_caller]
pub(super) fn recall<T: Clone + 'static>(wanted: Option<Label>, site: Site) -> Option<T> {
    // SAFETY: a run is not used after `clone`, nor after a panic, whose hook may switch.
    while let End::Replaying(run) = unsafe { follow(wanted, |_| ()) } {
        let entry = run.replay.peek()?.clone();
        if wanted.is_none() && entry.get::<RunAgain>(site).is_some() {
            run.replay.advance();
            return None;
        }
        let (value, failure) = (entry.get::<T>(site), entry.get::<Failure>(site));
        if value.is_none() && failure.is_none() {
            if abandon_replay(run) {
                misuse::diverged::<T>(&entry, site);
            }
            continue;
        }
        // SAFETY: logging does not switch.
        unsafe { follow(wanted, |inner| inner.append(&entry)) };
        run.replay.advance();
        if let Some(failure) = failure {
            failure.raise();
        }
        return behind_barrier(|| value.cloned());
    }
    None
}

/// Ends a replay that has met what its log does not hold, and says whether that is a mistake. In a
/// destructor that a panic runs it is none, and another panic would end the process.
#[cold]
fn abandon_replay(run: &Run<'_>) -> bool {
    run.replay.give_up();
    !run.is_unwinding()
}

/// The delimiter that a capture goes to, or the capture's logged result. `R` is the prompt's answer.
#[inline(always)]
#[track_caller]
pub(super) fn find<A: Clone + 'static, R>(wanted: Label, site: Site) -> Result<Target, A> {
    loop {
        let mut is_distant = false;
        // SAFETY: each arm is done with the end before it runs the user's code.
        match unsafe { follow(Some(wanted), |run| is_distant |= run.is_logging()) } {
            End::Delimiter(fiber, _) => {
                let header = NonNull::from(&*fiber);
                return Ok(Target { header, is_distant });
            }
            End::Replaying(_) => {
                if let Some(value) = recall(Some(wanted), site) {
                    return Err(value);
                }
            }
            // SAFETY: the fiber is on the chain, and ending.
            End::Ending(fiber) => unsafe { fiber.refuse_to_suspend() },
            End::Nowhere => fail(wanted, any::type_name::<R>(), site),
        }
    }
}

/// Panics for want of a delimiter. A body may catch that, so it is logged like any result.
#[cold]
#[track_caller]
fn fail(wanted: Label, answer: &'static str, site: Site) -> ! {
    // SAFETY: the walk ends in this line.
    let is_behind = unsafe { outwards() }
        .filter_map(Fiber::run)
        .any(|run| run.label.delimits(wanted));
    let cause = if is_behind {
        Cause::AcrossOnce
    } else {
        Cause::NoDelimiter(wanted.level)
    };
    let failure = Failure::Capture { answer, cause };
    record(wanted, &Entry::new(site, failure));
    failure.raise()
}

/// Whether a capture would find a delimiter. The operation is not being replayed.
pub(super) fn is_set(wanted: Label) -> bool {
    // SAFETY: the end is not kept.
    matches!(unsafe { follow(Some(wanted), |_| ()) }, End::Delimiter(..))
}

/// Logs the result of an operation that wanted a delimiter, and did not capture.
pub(super) fn record(wanted: Label, entry: &Entry) {
    // SAFETY: logging does not switch.
    if let End::Delimiter(_, run) = unsafe { follow(Some(wanted), |run| run.append(entry)) } {
        run.append(entry);
    }
}

/// Logs the result of a capture with the runs that lie inside its target.
///
/// This must be the first walk after the resume, so that no shortcut leads past the target yet.
pub(super) fn record_inside(target: &Header, entry: &Entry) {
    // SAFETY: logging does not switch.
    let inside = unsafe { outwards() }.take_while(|fiber| !ptr::eq(&**fiber, target));
    inside
        .filter_map(Fiber::run)
        .for_each(|run| run.append(entry));
}

/// Prepares the logs for the effect of a `once`.
///
/// The effect may suspend a generator or a one-shot `reset` around it. A delimiter further out then
/// holds both sides of that exchange, and its replay must repeat it. So until the effect is known to
/// have left them alone, such delimiters log that it is to run again.
pub(super) fn begin_effect(site: Site) {
    let (mut is_beyond, mut entry) = (false, None);
    // SAFETY: logging does not switch.
    for fiber in unsafe { outwards() }.take_while(|&fiber| hears_effects(fiber)) {
        match fiber.run() {
            Some(run) if is_beyond => {
                run.append(entry.get_or_insert_with(|| Entry::new(site, RunAgain)));
            }
            Some(_) => {}
            None => {
                fiber.watch();
                is_beyond = true;
            }
        }
    }
}

/// Logs the result of an effect, as far out as the first fiber that it has suspended.
pub(super) fn end_effect(entry: &Entry) {
    let mut is_beyond = false;
    // SAFETY: logging does not switch, and the entry that is replaced holds nothing of the user's.
    for fiber in unsafe { outwards() }.take_while(|&fiber| hears_effects(fiber)) {
        match fiber.run() {
            Some(run) if is_beyond => run.amend(entry),
            Some(run) => run.append(entry),
            None if fiber.has_switched() => break,
            None => is_beyond = true,
        }
    }
}

#[inline(always)]
fn hears_effects(fiber: Fiber<'_>) -> bool {
    !fiber.has_barrier() && !fiber.run().is_some_and(Run::is_replaying)
}

/// The run on the caller's own fiber, unless a barrier stands there, with a new barrier that keeps
/// any capture from ending it. A stack that `grow` has added counts as part of the fiber, because a
/// replay may run low at another place.
///
/// # Safety
///
/// The run is not used once the barrier is down.
#[inline(always)]
unsafe fn own_run<'a>() -> Option<(&'a Run<'a>, Barrier<'a>)> {
    // SAFETY: the caller's promise. An extension ends before the fiber that it extends.
    let mut fibers = unsafe { outwards() };
    let innermost = fibers.next()?;
    let mut own = innermost;
    while own.is_extension() && !own.has_barrier() {
        own = fibers.next()?;
    }
    Some((own.open_run()?, innermost.raise_barrier()))
}

/// Where a loop starts in the log of the caller's own run, if it has one; and, in a replay, the
/// loop's checkpoint.
#[inline]
#[track_caller]
pub(super) fn begin_loop<T: Clone + 'static>(site: Site) -> Option<(Position, Option<T>)> {
    // SAFETY: the barrier stands until the end.
    let (run, _barrier) = unsafe { own_run() }?;
    let position = run.position();
    let Some(entry) = run.replay.peek() else {
        return Some((position, None));
    };
    match entry.get::<T>(site) {
        Some(checkpoint) => {
            run.replay.advance();
            Some((position, Some(checkpoint.clone())))
        }
        None if abandon_replay(run) => misuse::diverged::<T>(entry, site),
        None => None,
    }
}

/// Puts a checkpoint in place of all that the caller's own run has logged from `position` on.
#[inline]
#[track_caller]
pub(super) fn checkpoint<T: Clone + 'static>(position: Position, site: Site, state: &T) {
    // SAFETY: the barrier stands until the end.
    let Some((run, _barrier)) = (unsafe { own_run() }) else {
        return;
    };
    if let Some(unread) = run.replay.peek()
        && abandon_replay(run)
    {
        misuse::ended_early("a round of the loop", site, unread);
    }
    if run.is_logging() {
        run.rewrite(position, Entry::new(site, state.clone()));
    }
}
