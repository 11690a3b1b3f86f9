//! A deep effect handler whose clause resumes once, in tail position.
//!
//! The obvious `shift(p, |k| k.resume(clause(op)))` leaves one handler waiting for every
//! operation, since `resume` returns to it. A loop runs in constant memory instead: the body is a
//! generator of operations, and finds each answer in a cell when it is resumed.

use std::cell::Cell;
use std::fmt;

use ctl::Yielder;

/// The right to perform operations of type `Op`, which one handler answers with an `A`.
pub struct Effect<'h, Op, A> {
    operations: &'h Yielder<Op>,
    answer: &'h Cell<Option<A>>,
}

impl<Op, A> Effect<'_, Op, A> {
    /// Suspends up to the handler, across any others on the way, and returns its answer.
    // A call between the body and its switch would make the processor mispredict two returns.
    #[inline(always)]
    pub fn perform(&self, operation: Op) -> A {
        self.operations.yield_(operation);
        self.answer
            .take()
            .expect("the handler answers before it resumes")
    }
}

impl<Op, A> fmt::Debug for Effect<'_, Op, A> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Effect").finish_non_exhaustive()
    }
}

/// Runs `body`, and answers each of its operations with `clause`.
///
/// The clause runs outside the body, so it may perform the operations of outer handlers, or abort
/// to an outer prompt. Both may borrow.
///
/// ```
/// use ctl_benches::handler::handle;
///
/// let sum = handle(|double| double.perform(1) + double.perform(20), |n: i32| 2 * n);
/// assert_eq!(sum, 42);
/// ```
#[inline]
pub fn handle<Op, A, R>(
    body: impl FnOnce(&Effect<'_, Op, A>) -> R,
    mut clause: impl FnMut(Op) -> A,
) -> R {
    let answer = &Cell::new(None);
    let mut result = None;
    ctl::scope(|s| {
        let body = s.generator(|operations| result = Some(body(&Effect { operations, answer })));
        for operation in body {
            answer.set(Some(clause(operation)));
        }
    });
    result.expect("the body has run to its end")
}
