//! What `generator!` expands to.
//!
//! When a body borrows, rustc either quotes the line that asks for `'static`, or names the macro
//! that has written the call. So both hold the advice.

use crate::{Generator, Scope, Yielder};

#[doc(hidden)]
#[macro_export]
macro_rules! to_borrow_use_iter_or_a_scope {
    ($function:ident($($body:tt)*)) => {
        $crate::__macros::$function($($body)*)
    };
}

/// `generator! { .. }`
#[inline]
pub fn generator<T: 'static>(
    body: impl FnOnce(&Yielder<T>) + 'static, // To borrow, use `ctl::iter!` or `ctl::scope`.
) -> Generator<'static, T> {
    Generator::new(body)
}

/// `generator! { try { .. } }`
#[inline]
pub fn try_generator<T: 'static, E: 'static>(
    body: impl FnOnce(&Fallible<T, E>) -> Result<(), E> + 'static, // To borrow, use `ctl::iter!` or `ctl::scope`.
) -> Generator<'static, Result<T, E>> {
    Generator::new(|out| yield_error(out, body(out)))
}

/// `generator!(s => try { .. })`
#[inline]
pub fn try_scoped<'scope, T: 'scope, E: 'scope>(
    scope: &'scope Scope<'scope, '_>,
    body: impl FnOnce(&Fallible<T, E>) -> Result<(), E> + 'scope,
) -> Generator<'scope, Result<T, E>> {
    scope.generator(|out| yield_error(out, body(out)))
}

type Fallible<T, E> = Yielder<Result<T, E>>;

/// Most consumers stop at an error, and nothing is left to unwind by then.
#[inline(always)]
fn yield_error<T, E>(out: &Fallible<T, E>, outcome: Result<(), E>) {
    if let Err(error) = outcome {
        let _ = out.try_yield(Err(error));
    }
}
