//! The tree that two of the programs walk.

use std::rc::Rc;

pub(super) type Tree = Option<Rc<Node>>;

pub(super) struct Node {
    pub(super) left: Tree,
    pub(super) label: i64,
    pub(super) right: Tree,
}

/// The complete tree of that height, with each node labelled by its own. Siblings are one node.
pub(super) fn complete(height: i64) -> Tree {
    (1..=height).fold(None, |child, label| {
        Some(Rc::new(Node {
            left: child.clone(),
            label,
            right: child,
        }))
    })
}
