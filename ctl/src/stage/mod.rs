#![cfg_attr(not(docsrs), doc = badge!("stage"))]
//! Typed code generation with let-insertion.
//!
//! [`code!`] quotes a Rust expression as a [`Code`], and `#` splices one into another. rustc checks
//! each quote where it is written, and rejects a program that could move a variable out of its
//! scope.
//!
//! ```
//! use ctl::stage::{Code, code};
//!
//! fn power<'g>(n: u32, x: Code<'g, i64>) -> Code<'g, i64> {
//!     if n == 0 { code!(1) } else { code!(#x * #(power(n - 1, x))) }
//! }
//!
//! let cube = code!(|x: i64| #(power(3, x)));
//! assert_eq!(cube.to_string(), "|x: i64| x * (x * (x * 1i64))");
//! ```
//!
//! | To | Use |
//! | --- | --- |
//! | put a value into code | a splice, through [`Lift`] |
//! | join statements, or make a list | `collect`, into a [`Code`] |
//! | hand a variable to a closure | [`Param`] |
//! | make recursive functions | [`letrec()`] |
//! | bind an expression at a point that you choose | [`reset0`], and [`genlet`] or [`genlet_mut`] |
//! | bind an expression as far out as it can go | [`hoist`] |
//! | wrap any other code around a point | [`shift0`], [`shift0_with`] and [`Cont::throw`] |
//! | get source | `Display` and [`Code::to_fn`] |
//! | get tokens, in a procedural macro | [`quote::ToTokens`](::quote::ToTokens) |
//! | get a function | `Code::compile`, with the `compile` feature |
//! | free code | [`arena()`] |
//!
//! The promise is that no variable or label leaves its scope, and that each quote is well typed.
//! Generated code may still fail to compile: it is borrow-checked only then, and its paths are
//! resolved only where it lands.
//!
//! [The manual](crate::manual::staging) teaches all this from the start.
//!
//! The types follow Oishi, *Design and Implementation of a Type System for a Code Generation
//! Language with Safe Code Motion*, with a lifetime for each environment classifier.

mod arena;
mod code;
#[cfg(feature = "compile")]
mod compile;
mod insertion;
mod letrec;
mod lift;
mod node;
mod print;
mod quote;
mod signature;

pub use arena::arena;
pub use code::{Code, Mut, Param, hoist};
#[cfg(feature = "compile")]
pub use compile::CompileError;
pub use insertion::{Cont, Point, Prompt, genlet, genlet_mut, reset0, shift0, shift0_with};
pub use letrec::{Rec, letrec};
pub use lift::Lift;
pub use signature::{Data, Signature};

#[doc(hidden)]
pub mod __private {
    pub use super::quote::*;
}

/// Quotes an expression, or statements, as a [`Code`].
///
/// ```
/// use ctl::stage::{Code, code};
///
/// fn is_long<'g>(word: Code<'g, &str>, limit: usize) -> Code<'g, bool> {
///     code!(word.len() > limit)
/// }
///
/// let count = code!(|text: &str| {
///     let mut count = 0_u32;
///     for word in text.split(' ') {
///         if #(is_long(word, 3)) {
///             count += 1;
///         }
///     }
///     count
/// });
/// assert!(count.to_string().contains("if word.len() > 3usize {"));
/// ```
///
/// | In a quote | Means |
/// | --- | --- |
/// | `#x`, `#(expr)` | splice a [`Code`], a [`Mut`], a [`Param`] or a [`Lift`] value, which is only borrowed |
/// | `"{x}"`, in a formatting macro of std's | `"{x}", x = x` |
/// | `x`, bound by the quote | that variable; inside a splice it is a local `Code` or `Mut` |
/// | `x`, not bound by the quote | `#x` |
/// | `f(..)`, `X`, `a::b` | an item, generated as written; call a spliced closure as `#f(..)` |
/// | `break 'a`, `continue 'a` | a jump to a label of this quote, or of one around its splice |
///
/// Splices run from left to right. A quoted closure has the type `fn(A, B) -> R`. Numbers are
/// generated with the suffix of their inferred type.
///
/// A quote may hold whatever a function's body does, and calls of macros whose arguments are
/// expressions. These are errors, each with advice on what to write instead:
///
/// - an item, `self`, or a `cfg` attribute;
/// - `return`, `?`, `.await`, or `break` or `continue` without a label, unless the closure or loop
///   that it belongs to is in the same quote;
/// - a capture such as `"{x}"`, in the format string of a macro that is not std's;
/// - a splice in the place of a type, a pattern or an array's length.
///
/// A closure inside a quote becomes a `fn` pointer only by `as`, or by the type of its `let`.
///
/// If rustc asks for a type annotation, annotate the variable that a splice is bound to, or those
/// that the splice uses.
#[doc(alias = "quote", alias = "bracket", alias = "quasiquote")]
#[doc(inline)]
pub use crate::__ctl_code as code;

#[doc(hidden)]
#[macro_export]
macro_rules! __ctl_code {
    ($($quote:tt)*) => {
        $crate::stage::__private::code!($crate $($quote)*)
    };
}
