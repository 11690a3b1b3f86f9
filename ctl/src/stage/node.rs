//! Generated code, as the generator builds it: an immutable graph without types or lifetimes.

use std::cell::Cell;
use std::mem;
use std::ops::Range;
use std::rc::Rc;
use std::sync::atomic::{AtomicU64, Ordering};

/// One piece of code. A piece that is spliced twice is shared, and is printed twice.
#[derive(Debug)]
pub struct Node {
    pub(super) kind: Kind,
    pub(super) children: Box<[Rc<Node>]>,
}

#[derive(Debug)]
pub(super) enum Kind {
    /// One evaluation of a `code!`. The children fill its holes.
    Quote {
        template: &'static Template,
        /// The identity of the template's first binder. The others follow it.
        first_binder: Id,
        /// What `std::any::type_name` gave for each type that the template leaves to inference.
        types: Box<[&'static str]>,
    },
    /// A use of a variable or a label. The name serves only to show open code.
    Use(Id, &'static str),
    /// A closed expression, as source.
    Text(Box<str>),
    Array,
    Vec,
    /// Binds a variable to each child but the last, which is the body.
    Lets(Box<[Id]>),
    /// A variable that is bound to the only child, wherever the printer finds that it belongs.
    Hoist(Id),
}

impl Node {
    pub(super) fn new(kind: Kind, children: impl Into<Box<[Rc<Self>]>>) -> Rc<Self> {
        let children = children.into();
        Rc::new(Self { kind, children })
    }
}

impl Drop for Node {
    /// Takes the graph apart in a loop, since it may be deeper than any stack.
    fn drop(&mut self) {
        let mut orphans = mem::take(&mut self.children).into_vec();
        while let Some(orphan) = orphans.pop() {
            if let Some(mut last_owner) = Rc::into_inner(orphan) {
                orphans.extend(mem::take(&mut last_owner.children));
            }
        }
    }
}

/// Tells one binder, or one arena, from every other. On one thread, a later one is greater.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(super) struct Id(u64);

impl Id {
    pub(super) const LAST: Self = Self(u64::MAX);

    /// The first of `count` new identities.
    pub(super) fn fresh(count: usize) -> Self {
        // Some targets make a thread-local anew while its thread ends, so the count is global.
        const BLOCK: u64 = 1 << 16;
        static UNCLAIMED: AtomicU64 = AtomicU64::new(0);
        thread_local!(static CLAIMED: Cell<Range<u64>> = const { Cell::new(0..0) });

        let (mut free, count) = (CLAIMED.take(), count as u64);
        if free.end - free.start < count {
            let size = count.max(BLOCK);
            let start = UNCLAIMED.fetch_add(size, Ordering::Relaxed);
            free = start..start + size;
        }
        CLAIMED.set(free.start + count..free.end);
        Self(free.start)
    }

    pub(super) fn plus(self, offset: usize) -> Self {
        Self(self.0 + offset as u64)
    }
}

/// What `code!` knows of a quote before the generator runs.
#[derive(Debug)]
pub struct Template {
    /// Statements, with markers for what is decided later. `print::build` lists the markers.
    pub text: &'static str,
    /// The variables and labels that the quote binds.
    pub binders: &'static [Binder],
    /// Its scopes and holes, in order. The n-th `Enter` is site n of the text.
    pub steps: &'static [Step],
    /// The items that it names without a path.
    pub items: &'static [&'static str],
    /// How deeply its expressions nest.
    pub depth: usize,
}

/// A variable or label of a [`Template`].
#[derive(Debug)]
pub struct Binder {
    /// Without `r#`, and for a label with its apostrophe.
    pub name: &'static str,
    /// Whether `to_fn` may make it a parameter, and so move it above the lets around the quote.
    pub is_parameter: bool,
}

/// An event on a walk through a [`Template`].
#[derive(Debug)]
pub enum Step {
    /// The binders with these indices come into scope.
    Enter(&'static [usize]),
    /// The hole with this index stands here.
    Hole(usize),
    /// The newest scope ends.
    Leave,
}
