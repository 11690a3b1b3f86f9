//! Section 5.5: a process that suspends itself, by leaving its continuation in a global cell.

use std::cell::Cell;

use ctl::{Detached, Prompt, reset, shift};

use self::Tree::{Leaf, Null, Pair};
use crate::papers::programs;

programs! {
    in "traverse.rs":
    CamlLight "5.5" traverse => "[Some(1), Some(2), Some(3), None]",
    CamlLight "5.5" traverse_printing => r#"["2", "3", "none"]"#,
}

enum Tree {
    Null,
    Leaf(i32),
    Pair(&'static Tree, &'static Tree),
}

const TREE: &Tree = &Pair(&Pair(&Leaf(1), &Null), &Pair(&Leaf(2), &Leaf(3)));

type Found = Option<i32>;

thread_local! {
    /// The rest of the walk, while there is one.
    static RESUME: Cell<Option<Detached<'static, Found, Found>>> = const { Cell::new(None) };
}

/// Makes the `reset` answer `value` now, and keeps the rest for later.
fn suspend(p: &Prompt<'static, Found>, value: Found) -> Found {
    shift(p, move |k| {
        RESUME.set(Some(k.detach()));
        value
    })
}

fn walk(p: &Prompt<'static, Found>, tree: &Tree) -> Found {
    match tree {
        Null => None,
        Leaf(n) => suspend(p, Some(*n)),
        Pair(left, right) => {
            walk(p, left);
            walk(p, right)
        }
    }
}

fn get_first(tree: &'static Tree) -> Found {
    reset(move |p| walk(p, tree))
}

/// A continuation brings its `reset` with it, so this needs none.
fn get_next() -> Found {
    RESUME.take()?.resume(None)
}

fn traverse() -> [Found; 4] {
    [get_first(TREE), get_next(), get_next(), get_next()]
}

/// The paper's `get_next'`, which Caml Light rejects: there the first use of the cell fixes the
/// answer type under which its continuation may be called. A `Detached` can be resumed anywhere.
fn traverse_printing() -> [String; 3] {
    let print_next = || reset(|_| get_next().map_or("none".to_owned(), |n| n.to_string()));
    get_first(TREE);
    [print_next(), print_next(), print_next()]
}
