//! Section 2.7: a continuation kept in a data structure is a paused computation. Here a recursive
//! walk becomes something that gives one number at a time.

use ctl::{Detached, Prompt, generator, reset, scope, shift};

use self::Tree::{Empty, Node};
use crate::papers::programs;

programs! {
    in "trees.rs":
    Tutorial "2.7" walk_at_once => r#""123""#,
    Tutorial "2.7" print_nodes => r#""123""#,
    Tutorial "2.7" add_tree => "6",
    Tutorial "2.7" exercise_7_same_fringe => "[true, false, false]",
    Tutorial "2.7" same_fringe_by_generators => "[true, false, false]",
}

enum Tree {
    Empty,
    Node(&'static Tree, i32, &'static Tree),
}

const BALANCED: &Tree = &Node(&Node(&Empty, 1, &Empty), 2, &Node(&Empty, 3, &Empty));
const LEANING: &Tree = &Node(&Empty, 1, &Node(&Empty, 2, &Node(&Empty, 3, &Empty)));
const SHORT: &Tree = &Node(&Empty, 1, &Empty);

/// 1, 1, 1 and so on for ever. Only a comparison that stops at the first difference survives it.
static ENDLESS: Tree = Node(&Empty, 1, &ENDLESS);

/// An ordinary walk, left to right. It knows nothing of continuations.
fn walk(tree: &Tree, visit: &mut impl FnMut(i32)) {
    if let Node(left, n, right) = tree {
        walk(left, visit);
        visit(*n);
        walk(right, visit);
    }
}

fn walk_at_once() -> String {
    let mut printed = String::new();
    walk(BALANCED, &mut |n| printed += &n.to_string());
    printed
}

/// Where a walk stands: at its end, or at a number, with the way to go on from there.
enum Step {
    Done,
    Next(i32, Detached<'static, (), Step>),
}

/// Pauses the walk. `k` is only lent to the handler, so we detach it to take it away.
fn yield_(p: &Prompt<'static, Step>, n: i32) {
    shift(p, move |k| Step::Next(n, k.detach()))
}

/// Without `Done` this would not compile: the body and the handler must answer with one type.
fn start(tree: &'static Tree) -> Step {
    reset(move |p| {
        walk(tree, &mut |n| yield_(p, n));
        Step::Done
    })
}

/// The loop is now the caller's, and the walk moves only when asked.
fn print_nodes() -> String {
    let mut printed = String::new();
    let mut step = start(BALANCED);
    while let Step::Next(n, k) = step {
        printed += &n.to_string();
        step = k.resume(());
    }
    printed
}

fn add_tree() -> i32 {
    fn sum(step: Step) -> i32 {
        match step {
            Step::Done => 0,
            Step::Next(n, k) => n + sum(k.resume(())),
        }
    }
    sum(start(BALANCED))
}

/// Two walks take turns, which two ordinary recursive functions cannot do.
fn same_fringe(left: Step, right: Step) -> bool {
    match (left, right) {
        (Step::Done, Step::Done) => true,
        (Step::Next(m, left), Step::Next(n, right)) => {
            m == n && same_fringe(left.resume(()), right.resume(()))
        }
        _ => false,
    }
}

fn exercise_7_same_fringe() -> [bool; 3] {
    [LEANING, SHORT, &ENDLESS].map(|other| same_fringe(start(BALANCED), start(other)))
}

/// `Step`, `yield_` and `start` are a generator built by hand. This is the ready-made one.
fn same_fringe_by_generators() -> [bool; 3] {
    scope(|s| {
        let fringe = |tree| generator!(s => move { walk(tree, &mut |n| yield n) });
        [LEANING, SHORT, &ENDLESS].map(|other| fringe(BALANCED).eq(fringe(other)))
    })
}
