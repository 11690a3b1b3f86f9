//! Follows every path down a tree of height `n`, with state that backtracking does not restore.
//! Each of ten rounds starts from the best result of the one before.

use std::cell::Cell;
use std::ops::ControlFlow::{Break, Continue};

use ctl::multi::{self, Prompt};
use ctl::search::{Search, solutions};

use super::tree::{self, Tree};
use super::{Program, Style, mix};

pub(super) const PROGRAM: Program = Program {
    name: "tree_explore",
    many_shot: true,
    small: (5, 946),
    large: (16, 1005),
    timed: (11, 1_004),
    limit: 28,
    versions: &[
        (Style::Ctl, with_ctl),
        (Style::CtlMulti, with_multi),
        (Style::CtlReplay, with_replay),
        (Style::BoxedCps, boxed::run),
        (Style::BorrowedCps, borrowed),
        (Style::Plain, plain),
    ],
};

fn with_ctl(n: i64) -> i64 {
    fn explore(s: &mut Search, tree: &Tree, state: &Cell<i64>) -> Option<i64> {
        // No choice follows this read, so it is never replayed. The write below would be.
        let Some(node) = tree else {
            return Some(state.get());
        };
        let child = s.choose([&node.left, &node.right])?;
        s.once(|| visit(state, node.label));
        Some(mix(node.label, explore(s, child, state)?))
    }
    rounds(n, |tree, state| {
        solutions(|s| explore(s, tree, state)).collect()
    })
}

/// A round for each level. The labels on the path travel in the state, for the way back up.
fn with_multi(n: i64) -> i64 {
    type Path = (Tree, [u8; PROGRAM.limit as usize], usize);
    rounds(n, |tree, state| {
        multi::reset(|p| {
            let descend = |(tree, mut labels, depth): Path| {
                let Some(node) = tree else {
                    let upwards = labels[..depth].iter().rev();
                    return Break(
                        upwards.fold(state.get(), |result, &label| mix(label.into(), result)),
                    );
                };
                let left = multi::shift0(p, |k| join(k.resume(true), k.resume(false)));
                multi::once(|| visit(state, node.label));
                labels[depth] = node.label as u8;
                let child = if left { &node.left } else { &node.right };
                Continue((child.clone(), labels, depth + 1))
            };
            vec![multi::iterate(
                (tree.clone(), Default::default(), 0),
                descend,
            )]
        })
    })
}

fn with_replay(n: i64) -> i64 {
    fn explore(p: Prompt<'_, Vec<i64>>, tree: &Tree, state: &Cell<i64>) -> i64 {
        // No shift follows this read, so it is never replayed. The write below would be.
        let Some(node) = tree else { return state.get() };
        let left = multi::shift0(p, |k| join(k.resume(true), k.resume(false)));
        multi::once(|| visit(state, node.label));
        mix(
            node.label,
            explore(p, if left { &node.left } else { &node.right }, state),
        )
    }
    rounds(n, |tree, state| {
        multi::reset(|p| vec![explore(p, tree, state)])
    })
}

fn rounds(n: i64, results: impl Fn(&Tree, &Cell<i64>) -> Vec<i64>) -> i64 {
    let (tree, state) = (tree::complete(n), Cell::new(0));
    for _ in 0..10 {
        state.set(results(&tree, &state).into_iter().fold(0, i64::max));
    }
    state.get()
}

fn visit(state: &Cell<i64>, label: i64) {
    state.update(|state| mix(state, label));
}

fn join(mut first: Vec<i64>, second: Vec<i64>) -> Vec<i64> {
    first.extend(second);
    first
}

fn borrowed(n: i64) -> i64 {
    fn choose(k: impl Fn(bool) -> Vec<i64>) -> Vec<i64> {
        join(k(true), k(false))
    }
    fn explore(tree: &Tree, state: &Cell<i64>, k: &dyn Fn(i64) -> Vec<i64>) -> Vec<i64> {
        let Some(node) = tree else {
            return k(state.get());
        };
        choose(|left| {
            visit(state, node.label);
            let child = if left { &node.left } else { &node.right };
            explore(child, state, &|result| k(mix(node.label, result)))
        })
    }
    rounds(n, |tree, state| {
        explore(tree, state, &|result| vec![result])
    })
}

fn plain(n: i64) -> i64 {
    fn explore(tree: &Tree, state: &Cell<i64>, results: &mut Vec<i64>) {
        let Some(node) = tree else {
            return results.push(state.get());
        };
        let first = results.len();
        for child in [&node.left, &node.right] {
            visit(state, node.label);
            explore(child, state, results);
        }
        for result in &mut results[first..] {
            *result = mix(node.label, *result);
        }
    }
    rounds(n, |tree, state| {
        let mut results = Vec::new();
        explore(tree, state, &mut results);
        results
    })
}

mod boxed {
    use std::rc::Rc;

    use super::{Cell, Tree, join, mix, rounds, visit};

    type Cont<'t> = Rc<dyn Fn(i64) -> Step<'t> + 't>;

    enum Step<'t> {
        Choose(Box<dyn Fn(bool) -> Step<'t> + 't>),
        Done(i64),
    }

    fn explore<'t>(tree: &'t Tree, state: &'t Cell<i64>, k: Cont<'t>) -> Step<'t> {
        let Some(node) = tree else {
            return k(state.get());
        };
        let k: Cont<'t> = Rc::new(move |result| k(mix(node.label, result)));
        Step::Choose(Box::new(move |left| {
            visit(state, node.label);
            explore(
                if left { &node.left } else { &node.right },
                state,
                Rc::clone(&k),
            )
        }))
    }

    fn handle(step: Step<'_>) -> Vec<i64> {
        match step {
            Step::Choose(k) => join(handle(k(true)), handle(k(false))),
            Step::Done(result) => vec![result],
        }
    }

    pub(super) fn run(n: i64) -> i64 {
        rounds(n, |tree, state| {
            handle(explore(tree, state, Rc::new(Step::Done)))
        })
    }
}
