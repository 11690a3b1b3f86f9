//! Stacks for the recursion of syn and prettyplease, which cannot call [`grow`](crate::grow).

/// The stack that one level of syntax may need. Unoptimised, syn's parser takes the most: about a
/// third of this. It is only address space.
pub(super) const LEVEL: usize = 48 << 10;

/// Runs `work` with `bytes` of stack for expressions, and more for their types and patterns.
pub(super) fn with_room<T>(bytes: usize, work: impl FnOnce() -> T) -> T {
    crate::on_stack(bytes + (4 << 20), work)
}

/// The same for `work` that is done often, and in frames far smaller than the parser's.
pub(super) fn with_little_room<T>(bytes: usize, work: impl FnOnce() -> T) -> T {
    match bytes / LEVEL {
        ..16 => crate::grow(work),
        _ => with_room(bytes, work),
    }
}

/// Parses source that this crate wrote, and that nests `levels` deep.
pub(super) fn parse_with_room<T>(levels: usize, parse: impl FnOnce() -> syn::Result<T>) -> T {
    let parsed = match levels {
        ..4 => crate::grow(parse),
        _ => with_room(levels * LEVEL, parse),
    };
    parsed.expect("the source of generated code parses")
}

/// A bound on the nesting of a type or a lifted value, which rustc keeps to a few hundred levels.
pub(super) fn count_brackets(source: &str) -> usize {
    source.matches(['(', '[', '<', '{']).take(512).count()
}
