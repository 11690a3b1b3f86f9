//! The `generator!` macro.

/// Makes a [`Generator`](crate::Generator) from a block that uses the `yield` keyword.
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
/// # Which generator a `yield` belongs to
///
/// The innermost `generator!` that it is written in, by whatever name that one is called. So:
///
/// - A function cannot `yield` for its caller, even one declared in the body. Give it a callback,
///   as `walk(tree, &mut |n| yield n)`, or use a [`Yielder`](crate::Yielder) without the macro.
/// - A macro declared in the body may contain `yield`. One declared outside may not.
/// - A macro that wraps `generator!` must take the body as `$($body:tt)*`, because stable Rust
///   rejects `yield` in an `expr` or a `block`.
/// - Another crate's macro with a `yield` of its own belongs in a function outside the body.
///
/// What [`Generator::new`](crate::Generator::new) says about thread-locals holds here too: do not
/// `yield` inside their `with`.
#[macro_export]
macro_rules! generator {
    ($($input:tt)*) => {
        $crate::__generator!($crate $($input)*)
    };
}
