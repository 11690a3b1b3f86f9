//! The macros `generator!` and `iter!`.

mod stackful;
mod stackless;

/// What the expansions name.
pub mod private {
    pub use ctl_macros::{generator as expand_generator, iter as expand_iter};

    pub use super::stackful::{generator, try_generator, try_scoped};
    pub use super::stackless::{iter, try_iter};
}

#[cfg_attr(not(docsrs), doc = badge!("macros"))]
/// Makes a [`Generator`](crate::Generator) from a block that uses the `yield` keyword.
///
/// **To borrow,** as in `fn iter(&self)`, use [`iter!`](crate::iter), or make the generator in a
/// [`scope`](crate::scope()). **To use `?`,** write the body as [`try { .. }`](#errors-and-).
///
/// | Form | Stands for | Its captures are |
/// | --- | --- | --- |
/// | `generator! { .. }` | `Generator::new(move \|y\| { .. })` | moved, and `'static` |
/// | `generator!(s => { .. })` | `s.generator(\|y\| { .. })` | borrowed for the [`scope`](crate::scope) `s` |
/// | `generator!(s => move { .. })` | `s.generator(move \|y\| { .. })` | moved, and may be references |
///
/// In the body, `yield x` is `y.yield_(x)` and a bare `yield` gives `()`. It binds as loosely as
/// `return`, which here ends the generator. Nothing runs before the first call of `next`.
///
/// ```
/// let squares = ctl::generator! {
///     for n in 1.. {
///         yield n * n;
///     }
/// };
/// assert_eq!(squares.take(3).collect::<Vec<_>>(), [1, 4, 9]);
/// ```
///
/// The body has a real stack, so it can yield from inside a closure, an `async` block that it
/// polls, or the arguments of a macro:
///
/// ```
/// let words = vec!["shift", "and", "reset"];
/// let letters: usize = ctl::scope(|s| {
///     let lengths = ctl::generator!(s => {
///         words.iter().for_each(|word| yield word.len());
///     });
///     lengths.sum()
/// });
/// assert_eq!(letters, 13);
/// ```
///
/// # Errors and `?`
///
/// Each form also takes a body that is `try { .. }`. Its items are `Result`s, written `yield Ok(x)`.
/// An error that leaves the block, by `?` or by `return Err(e)`, drops the block's locals and
/// becomes the last item. `return Ok(())` ends the generator without one.
///
/// ```
/// use std::num::ParseIntError;
///
/// let numbers: ctl::Generator<Result<u8, ParseIntError>> = ctl::generator! { try {
///     for word in "1 2 three 4".split(' ') {
///         yield Ok(word.parse()?);
///     }
/// } };
/// assert_eq!(numbers.map(Result::ok).collect::<Vec<_>>(), [Some(1), Some(2), None]);
/// ```
///
/// As in a function, `?` converts its error with `From`, so something must name the error's type.
/// The `try` is needed because the macro cannot tell whose a `?` inside another macro is.
///
/// # Which generator a `yield` belongs to
///
/// The innermost `generator!` or `iter!` that it is written in, by whatever name that is called. So:
///
/// - A function cannot `yield` for its caller, even one declared in the body. Give it a callback,
///   as `walk(tree, &mut |n| yield n)`, or use a [`Yielder`](crate::Yielder) without the macro.
/// - A macro declared in the body may contain `yield`. One declared outside may not.
/// - A macro that wraps `generator!` must take the body as `$($body:tt)*`, because stable Rust
///   rejects `yield` in an `expr` or a `block`.
/// - Another crate's macro with a `yield` of its own belongs in a function outside the body.
///
/// The body must keep [the rule on thread-locals](crate::manual::safety#thread-locals).
#[macro_export]
macro_rules! generator {
    ($($input:tt)*) => {
        $crate::__macros::expand_generator!($crate $($input)*)
    };
}

#[cfg_attr(not(docsrs), doc = badge!("macros"))]
/// Makes an iterator that may borrow, from a block that uses the `yield` keyword.
///
/// ```
/// struct Tree(i32, Vec<Tree>);
///
/// impl Tree {
///     fn iter(&self) -> impl Iterator<Item = &i32> {
///         ctl::iter! {
///             yield &self.0;
///             for child in &self.1 {
///                 for n in child.iter() {
///                     yield n;
///                 }
///             }
///         }
///     }
/// }
///
/// let tree = Tree(1, vec![Tree(2, vec![Tree(3, vec![])]), Tree(4, vec![])]);
/// assert!(tree.iter().eq(&[1, 2, 3, 4]));
/// ```
///
/// The block moves what it captures, references included, and starts at the first `next`. `return`
/// ends it. For `?`, write the body as `try { .. }`, as with [`generator!`](crate::generator!#errors-and-).
/// The result is a `FusedIterator` whose type has no name, and a panic in the body ends it.
///
/// # Compared with `generator!`
///
/// The body has no stack of its own: it is a boxed `async` block. So it needs no scope, dropping it
/// never unwinds, and passing it to `mem::forget` does no harm. In return:
///
/// - `yield` must stand directly in the body, and not in a closure or another `async` block.
/// - Each level of a recursion passes each item on, so an item costs in proportion to its depth.
///
/// `.await` is a compile error. Where another macro hides it, `next` panics if the future is not
/// ready.
#[doc(alias("gen", "from_coroutine"))]
#[macro_export]
macro_rules! iter {
    ($($input:tt)*) => {
        $crate::__macros::expand_iter!($crate $($input)*)
    };
}
