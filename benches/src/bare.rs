//! corosensei by hand, given what `ctl` has: stacks that are reused, and bodies that borrow.

use std::cell::RefCell;

use corosensei::stack::DefaultStack;
use corosensei::{Coroutine, CoroutineResult, Yielder};

thread_local! {
    static STACKS: RefCell<Vec<DefaultStack>> = const { RefCell::new(Vec::new()) };
}

/// A coroutine that its driver can resume, but cannot move out and leak.
pub(crate) struct Lent<'s, A, Op, R>(Coroutine<A, Op, R, &'s mut DefaultStack>);

impl<A, Op, R> Lent<'_, A, Op, R> {
    #[inline(always)]
    pub(crate) fn resume(&mut self, answer: A) -> CoroutineResult<Op, R> {
        self.0.resume(answer)
    }
}

/// Lends `driver` a coroutine of `body`, and afterwards unwinds whatever is left of it.
#[inline]
pub(crate) fn drive<A, Op, R, T>(
    body: impl FnOnce(&Yielder<A, Op>) -> R,
    driver: impl FnOnce(&mut Lent<'_, A, Op, R>) -> T,
) -> T {
    let mut stack = STACKS.with_borrow_mut(Vec::pop).unwrap_or_default();
    // SAFETY: the coroutine is a temporary of this statement, so it ends before anything that
    // `body` borrows. `driver` cannot swap it out, having no other `Lent` of the same lifetime.
    let result = driver(&mut Lent(unsafe {
        Coroutine::with_stack_unchecked(&mut stack, |yielder, _| body(yielder))
    }));
    STACKS.with_borrow_mut(|stacks| stacks.push(stack));
    result
}

/// The counterpart of [`crate::handler::handle`].
#[inline]
pub(crate) fn handle<A: Default, Op, R>(
    body: impl FnOnce(&Yielder<A, Op>) -> R,
    mut clause: impl FnMut(Op) -> A,
) -> R {
    drive(body, |body| {
        let mut answer = A::default();
        loop {
            match body.resume(answer) {
                CoroutineResult::Yield(operation) => answer = clause(operation),
                CoroutineResult::Return(result) => return result,
            }
        }
    })
}
