//! A body under a delimiter: how it starts, is captured, goes on, and is discarded.
//!
//! Each start and each resume makes a [`Run`] in its own frame, and marks the fiber with it. The
//! fiber's frames thus own nothing of ours, which keeps them cheap to discard. The invariants are
//! in `mod.rs`.

use std::cell::Cell;
use std::convert::Infallible;
use std::mem::{self, ManuallyDrop};
use std::panic::Location;
use std::ptr;

use super::entry::{Entry, Site};
use super::log::{Log, Replay};
use super::prompt::{Label, Prompt};
use super::run::Run;
use super::shared::Shared;
use super::{chain, misuse, route};
use crate::raw::{self, Delimiter, Suspended, after_dropping, grow_if_possible};

/// What runs under a delimiter, and runs again for a replay.
pub(super) struct Body<'env, R>(Shared<dyn Fn() -> R + 'env>);

/// A run, with the body that a capture will need.
#[repr(C)]
struct Typed<'a, 'env, R> {
    run: Run<'a>,
    body: &'a Body<'env, R>,
}

/// A point in a body, which awaits an `A`.
pub(super) struct Capture<'env, A, R> {
    parked: Cell<Option<Suspended<A, R>>>,
    is_detached: Cell<bool>,
    /// What a replay needs to get here.
    way_back: ManuallyDrop<(Body<'env, R>, Log)>,
    /// The label that a resume puts back.
    label: Label,
    pub(super) site: Site,
    /// How many `Cont` the user holds.
    pub(super) handles: Cell<usize>,
}

/// A handler's hold on its capture, which discards the parked stack in the end.
pub(super) struct Lease<'env, A, R>(pub(super) Shared<Capture<'env, A, R>>);

impl<'env, R> Body<'env, R> {
    #[inline]
    pub(super) fn new(body: impl Fn() -> R + 'env) -> Self {
        Self(Shared::new_fn(body))
    }

    /// Runs the body for the first time, under a delimiter of `p`.
    #[inline]
    pub(super) fn start(self, p: Prompt<'env, R>) -> R {
        let typed = Typed::new(&self, p.label, Log::default(), Replay::default());
        after_dropping(after_dropping(typed.start(), typed), self)
    }
}

impl<'a, 'env, R> Typed<'a, 'env, R> {
    #[inline]
    fn new(body: &'a Body<'env, R>, label: Label, log: Log, replay: Replay<'a>) -> Self {
        let run = Run::new(label, log, replay);
        Self { run, body }
    }

    #[inline]
    fn start(&self) -> R {
        // Not a reference, since the fiber may outlive `self`.
        let this = ptr::from_ref(self);
        let enter = move |delimiter: Delimiter<R>| {
            // SAFETY: the fiber is new, and this frame is resuming it. It does not outlive the body
            // (invariant 3).
            let body: &dyn Fn() -> R = unsafe {
                chain::mark(delimiter.header(), this.cast());
                &*(*this).body.0
            };
            body()
        };
        // Handlers run on this stack, and each may start another body.
        // SAFETY: the delimiter goes nowhere.
        grow_if_possible(|| unsafe { raw::delimit(0, enter) })
    }
}

/// Captures up to `p`, and calls `handler` outside it, with the prompt at the level that was found.
/// A resume puts a delimiter of `p` back if `restores` is set.
#[inline(always)]
#[track_caller]
pub(super) fn capture<'env, A: Clone + 'static, R>(
    p: Prompt<'env, R>,
    restores: bool,
    handler: impl FnOnce(Lease<'env, A, R>, Prompt<'env, R>) -> R + 'env,
) -> A {
    match route::recall_nearby(Location::caller()) {
        Some(logged) => instead_of(logged, handler),
        None => find_and_capture(p, restores, handler),
    }
}

#[inline]
#[track_caller]
fn find_and_capture<'env, A: Clone + 'static, R>(
    p: Prompt<'env, R>,
    restores: bool,
    handler: impl FnOnce(Lease<'env, A, R>, Prompt<'env, R>) -> R + 'env,
) -> A {
    let site = Location::caller();
    let target = match route::find::<A, R>(p.label, site) {
        Ok(target) => target,
        Err(logged) => return instead_of(logged, handler),
    };
    // SAFETY: the fiber is on the chain now, and again whenever the capture returns.
    let header = unsafe { target.header.as_ref() };
    let typed = chain::unmark(header).cast::<Typed<'_, 'env, R>>();
    let lend = move |parked: Suspended<A, R>| {
        // SAFETY: invariant 2. A handler is called from the frame that holds the run.
        let Typed { run, body } = unsafe { &*typed };
        let capture = Capture {
            parked: Cell::new(Some(parked)),
            is_detached: Cell::new(false),
            way_back: ManuallyDrop::new((Body(body.0.clone()), run.log())),
            label: if restores { p.label } else { Label::NONE },
            site,
            handles: Cell::new(0),
        };
        handler(Lease(Shared::new(capture)), p.level(run.label.level))
    };
    // SAFETY: invariant 2. The handler outlives `'env`, and `A` is `'static`. Whatever the frames in
    // between borrow from outside came through the body, and so outlives `'env` too. The lease ends
    // the fiber, unless it was resumed, or detached because it borrows only its body (invariant 3).
    let value = unsafe { Delimiter::<R>::of(header).capture(lend) };
    if target.is_distant {
        // SAFETY: the resume has put the fiber back on the chain.
        let log = unsafe { chain::run_of(header) }
            .map(Run::log)
            .unwrap_or_default();
        route::record_inside(header, log.last().expect("a resume logs its value"));
    }
    value
}

/// Discards everything up to `p`, which answers `value`.
#[inline(always)]
#[track_caller]
pub(super) fn abort<R>(p: Prompt<'_, R>, value: R) -> ! {
    // An abort has no result, so no log holds one.
    let Ok(target) = route::find::<Infallible, R>(p.label, Location::caller());
    // SAFETY: the fiber is on the chain, and invariant 2.
    unsafe { Delimiter::<R>::of(target.header.as_ref()) }.abort(value)
}

impl<A: Clone + 'static, R> Capture<'_, A, R> {
    #[inline]
    #[track_caller]
    pub(super) fn resume(&self, value: A) -> R {
        if self.is_parked() {
            return self.resume_parked(value);
        }
        let (body, log) = &*self.way_back;
        let log = log.clone().then(Entry::new(self.site, value));
        let typed = Typed::new(body, self.label, log.clone(), log.replay());
        let answer = typed.start();
        if let Some(unread) = typed.run.replay.peek() {
            misuse::ended_early("the body that is resumed", Location::caller(), unread);
        }
        drop(typed);
        after_dropping(answer, log)
    }

    #[track_caller]
    fn resume_parked(&self, value: A) -> R {
        // This may run any code, so the stack is taken only afterwards.
        let copy = chain::behind_barrier(|| value.clone());
        let Some(parked) = self.parked.take() else {
            return self.resume(value);
        };
        let (body, log) = &*self.way_back;
        let log = log.clone().then(Entry::new(self.site, copy));
        let typed = Typed::new(body, self.label, log, Replay::default());
        // SAFETY: the capture passed no barrier, and this frame resumes the fiber. `multi` puts
        // none in a keeper.
        let answer = unsafe {
            chain::mark(parked.header(), ptr::from_ref(&typed).cast());
            parked.resume(value)
        };
        after_dropping(answer, typed)
    }
}

impl<A, R> Capture<'_, A, R> {
    /// Whether the next resume continues the stack, rather than replay.
    #[inline]
    pub(super) fn is_parked(&self) -> bool {
        let parked = self.parked.take();
        let is_parked = parked.is_some();
        mem::forget(self.parked.replace(parked));
        is_parked
    }

    #[inline]
    pub(super) fn discard(&self) {
        let Some(parked) = self.parked.take() else {
            return;
        };
        if cfg!(panic = "abort") && self.is_detached.get() {
            // The frames cannot be unwound, and they borrow the body (invariant 3).
            return mem::forget((parked, self.way_back.0.0.clone()));
        }
        chain::behind_barrier(|| drop(parked));
    }
}

impl<A, R> Capture<'static, A, R> {
    pub(super) fn detach(&self) {
        self.is_detached.set(true);
    }
}

impl<A, R> Drop for Capture<'_, A, R> {
    #[inline]
    fn drop(&mut self) {
        // The lease or the last handle has seen to the stack, which keeps invariant 3.
        debug_assert!(!self.is_parked());
        // A body or a log may hold another continuation, and that one a third, to any depth.
        // SAFETY: nothing uses them again.
        grow_if_possible(|| unsafe { ManuallyDrop::drop(&mut self.way_back) });
    }
}

impl<A, R> Drop for Lease<'_, A, R> {
    #[inline]
    fn drop(&mut self) {
        if !self.0.is_detached.get() {
            self.0.discard();
        }
    }
}

/// Returns a logged `value`, and drops the closure that would have made it.
#[inline(always)]
pub(super) fn instead_of<T, F>(value: T, closure: F) -> T {
    if mem::needs_drop::<F>() {
        chain::behind_barrier(|| drop(closure));
    }
    value
}
