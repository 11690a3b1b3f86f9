//! A deep effect handler that switches stacks for each operation, as OCaml's do.

use ctl::{CoroutineState, Yielder};

/// Runs `body`, and answers each operation that it yields with `clause`, in constant memory.
///
/// The clause runs outside the body, so it may perform the operations of outer handlers.
#[inline]
pub(crate) fn handle<Op, A: Default, R>(
    body: impl FnOnce(&Yielder<Op, A>) -> R,
    mut clause: impl FnMut(Op) -> A,
) -> R {
    ctl::scope(|s| {
        let mut body = s.coroutine(|operations, _| body(operations));
        let mut answer = A::default();
        loop {
            match body.resume(answer) {
                CoroutineState::Yielded(operation) => answer = clause(operation),
                CoroutineState::Complete(result) => return result,
            }
        }
    })
}
