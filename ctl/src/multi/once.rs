//! Side effects that a replay skips.

#![forbid(unsafe_code)]

use std::mem;
use std::panic::Location;

use super::capture::instead_of;
use super::entry::{Entry, Site};
use super::misuse::Failure;
use super::{chain, route};
use crate::raw::after_dropping;

/// Runs `effect` the first time, and gives a replay its logged result.
///
/// With every side effect in `once`, a body behaves as if its stack were really copied.
///
/// ```
/// use ctl::multi::{once, reset, shift0};
/// use std::cell::RefCell;
///
/// let lines = RefCell::new(Vec::new());
/// reset(|p| {
///     lines.borrow_mut().push("plain");
///     once(|| lines.borrow_mut().push("once"));
///     shift0(p, |k| { k.resume(()); k.resume(()) });
/// });
/// assert_eq!(*lines.borrow(), ["plain", "once", "plain"]);
/// ```
///
/// It is a barrier: what runs inside is logged to no delimiter outside, and cannot capture to one.
/// One-shot shifts and yields pass freely. A delimiter that has their `reset` or generator inside it
/// too rebuilds that on replay, and so repeats the effect. Outside any delimiter, `once` only calls
/// `effect`.
///
/// # Panics
///
/// If a replay [diverges](super#divergence) here. A panic in `effect` passes through. If the body
/// catches it, a replay panics here too, but with a message in place of the payload.
#[inline]
#[track_caller]
pub fn once<T: Clone + 'static>(effect: impl FnOnce() -> T) -> T {
    let site = Location::caller();
    if let Some(value) = route::recall_nearby(site) {
        return instead_of(value, effect);
    }
    match route::recall(None, site) {
        Some(value) => instead_of(value, effect),
        None => run_and_log(effect, site),
    }
}

fn run_and_log<T: Clone + 'static>(effect: impl FnOnce() -> T, site: Site) -> T {
    route::begin_effect(site);
    let unwinding = LogPanic(site);
    let (value, entry) = chain::behind_barrier(|| {
        let value = effect();
        let entry = Entry::new(site, value.clone());
        (value, entry)
    });
    mem::forget(unwinding);
    route::end_effect(&entry);
    after_dropping(value, entry)
}

struct LogPanic(Site);

impl Drop for LogPanic {
    fn drop(&mut self) {
        route::end_effect(&Entry::new(self.0, Failure::OncePanicked));
    }
}
