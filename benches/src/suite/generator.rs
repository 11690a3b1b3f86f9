//! Adds up the labels of a tree of height `n`, as a walk yields them: a recursive generator.

use genawaiter::stack::{Co, let_gen_using};

use super::tree::{self, Node, Tree};
use super::{Program, Style, opaque};
use crate::bare;

pub(super) const PROGRAM: Program = Program {
    name: "generator",
    many_shot: false,
    small: (5, 57),
    large: (25, 67_108_837),
    timed: (17, 262_125),
    limit: 62,
    versions: &[
        (Style::Ctl, with_ctl),
        (Style::BoxedCps, boxed::run),
        (Style::Corosensei, with_corosensei),
        (Style::Generator, with_generator),
        (Style::Genawaiter, with_genawaiter),
        (Style::OwnStack, with_own_stack),
        (Style::Plain, plain),
    ],
};

fn with_ctl(n: i64) -> i64 {
    let tree = tree::complete(n);
    ctl::Generator::new(move |out| walk(&tree, &mut |label| out.yield_(label))).sum()
}

/// Recurs only to the left, and only into a child that is there, as every version does.
fn walk(mut tree: &Tree, emit: &mut impl FnMut(i64)) {
    while let Some(node) = tree {
        if node.left.is_some() {
            walk(&node.left, emit);
        }
        emit(node.label);
        tree = &node.right;
    }
}

fn with_corosensei(n: i64) -> i64 {
    let (tree, mut total) = (tree::complete(n), 0);
    bare::handle(
        |out| walk(&tree, &mut |label| out.suspend(label)),
        |label| total += label,
    );
    total
}

fn with_generator(n: i64) -> i64 {
    let tree = tree::complete(n);
    generator::Gn::new_scoped_local(move |mut out| {
        walk(&tree, &mut |label| out.yield_with(label));
        generator::done()
    })
    .sum()
}

fn with_genawaiter(n: i64) -> i64 {
    /// A recursive future needs a box, and a resume polls through every one.
    async fn walk(mut next: Option<&Node>, out: &Co<'_, i64>) {
        while let Some(node) = next {
            if let Some(left) = &node.left {
                Box::pin(walk(Some(left), out)).await;
            }
            out.yield_(node.label).await;
            next = node.right.as_deref();
        }
    }
    let tree = tree::complete(n);
    let_gen_using!(
        labels,
        |out| async move { walk(tree.as_deref(), &out).await }
    );
    labels.into_iter().sum()
}

fn with_own_stack(n: i64) -> i64 {
    let tree = tree::complete(n);
    let (mut next, mut parents): (Option<&Node>, Vec<&Node>) = (tree.as_deref(), Vec::new());
    let labels = std::iter::from_fn(|| {
        let node = match next {
            Some(mut node) => {
                while let Some(left) = &node.left {
                    parents.push(node);
                    node = left;
                }
                node
            }
            None => parents.pop()?,
        };
        next = node.right.as_deref();
        Some(node.label)
    });
    labels.sum()
}

fn plain(n: i64) -> i64 {
    let mut total = 0;
    walk(&tree::complete(n), &mut |label| total += opaque(label));
    total
}

mod boxed {
    use super::{Tree, tree};

    type Cont<'t> = Box<dyn FnOnce() -> Step<'t> + 't>;

    enum Step<'t> {
        Yield(i64, Cont<'t>),
        Done,
    }

    fn walk<'t>(tree: &'t Tree, k: Cont<'t>) -> Step<'t> {
        let Some(node) = tree.as_deref() else {
            return k();
        };
        let visit = move || Step::Yield(node.label, Box::new(move || walk(&node.right, k)));
        if node.left.is_none() {
            visit()
        } else {
            walk(&node.left, Box::new(visit))
        }
    }

    pub(super) fn run(n: i64) -> i64 {
        let (tree, mut total) = (tree::complete(n), 0);
        let mut step = walk(&tree, Box::new(|| Step::Done));
        while let Step::Yield(label, k) = step {
            total += label;
            step = k();
        }
        total
    }
}
