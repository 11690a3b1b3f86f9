//! Generated code, as it is built: an immutable graph without type parameters or lifetimes.

use std::any::type_name;
use std::mem;
use std::rc::Rc;

use crate::raw::fresh_ids;

/// One piece of code. A piece that is spliced twice is shared, and is printed twice.
#[derive(Debug)]
pub struct Node {
    pub(super) kind: Kind,
    pub(super) children: Box<[Rc<Node>]>,
    pub(super) ty: Type,
    /// Whether it denotes a place, as `a[i]` does, perhaps under code that was inserted around it.
    pub(super) is_place: bool,
}

#[derive(Debug)]
pub(super) enum Kind {
    /// One evaluation of a `code!`. The children fill its holes.
    Quote(Quoted),
    /// A use of a variable, a label, or a function of a `letrec`. The name serves only to show open
    /// code.
    Use(Id, &'static str),
    /// A lifted number, string or the like, as source.
    Text(Box<str>),
    /// Any other lifted value, which the only child makes.
    Lifted,
    List(List),
    /// Each child as a statement.
    Sequence,
    /// Binds a variable to each child but the last, which is the body.
    Lets(Box<[Variable]>),
    /// The only child is what the handler of a shift put around a place.
    AroundPlace,
    /// A variable that is bound to the only child, wherever the printer finds that it belongs.
    Hoist(Id),
    /// Defines a function as each child, and stands for the first.
    Letrec(Box<Functions>),
}

#[derive(Debug)]
pub(super) struct Quoted {
    pub(super) template: &'static Template,
    /// The identity of the template's first binder. The others follow it.
    pub(super) first_binder: Id,
    /// What `std::any::type_name` gave for each type that the template leaves to inference.
    pub(super) types: Box<[&'static str]>,
    /// Whether rustc finds that it never ends, whatever fills its holes.
    pub(super) diverges: bool,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum List {
    Array,
    Slice,
    Vec,
}

/// The variable of an inserted `let`.
#[derive(Clone, Copy, Debug)]
pub(super) struct Variable {
    pub(super) id: Id,
    pub(super) is_mutable: bool,
}

#[derive(Debug)]
pub(super) struct Functions {
    pub(super) ids: Vec<Id>,
    pub(super) prototype: Prototype,
}

/// The source of a function's parameter types and result type.
#[derive(Debug)]
pub struct Prototype {
    pub(super) parameters: Vec<String>,
    pub(super) result: String,
}

/// What the printer knows of a type.
#[derive(Clone, Copy, Debug)]
pub(super) struct Type {
    /// As `std::any::type_name` gives it.
    pub(super) name: &'static str,
    pub(super) has_destructor: bool,
}

impl Node {
    /// A piece of code of type `T`.
    pub(super) fn new<T>(kind: Kind, children: impl Into<Box<[Rc<Self>]>>) -> Rc<Self> {
        let ty = Type {
            name: type_name::<T>(),
            has_destructor: mem::needs_drop::<T>(),
        };
        Self::of_type(ty, kind, children.into())
    }

    pub(super) fn of_type(ty: Type, kind: Kind, children: Box<[Rc<Self>]>) -> Rc<Self> {
        let is_place = match &kind {
            Kind::Quote(quoted) => match quoted.template.value {
                Value::Place => true,
                Value::Hole(index) => children[index].is_place,
                Value::Other => false,
            },
            Kind::Lets(variables) => children[variables.len()].is_place,
            Kind::Use(..) | Kind::AroundPlace | Kind::Hoist(_) => true,
            // It stands for a variable of the program, as far as whoever splices it can tell.
            Kind::Text(_) | Kind::Lifted => true,
            Kind::List(_) | Kind::Sequence | Kind::Letrec(_) => false,
        };
        Rc::new(Self {
            kind,
            children,
            ty,
            is_place,
        })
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
        Self(fresh_ids(count as u64))
    }

    pub(super) fn plus(self, offset: usize) -> Self {
        Self(self.0 + offset as u64)
    }
}

/// What `code!` knows of a quote at compile time.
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
    /// What kind of expression it is.
    pub value: Value,
    /// How deeply its expressions nest.
    pub depth: usize,
}

/// What kind of expression a [`Template`] is.
#[derive(Debug)]
pub enum Value {
    /// A place, or a macro that may expand to one.
    Place,
    /// Nothing but the hole with this index.
    Hole(usize),
    /// Anything else.
    Other,
}

/// A variable or label of a [`Template`].
#[derive(Debug)]
pub struct Binder {
    /// Without `r#`, and for a label with its apostrophe.
    pub name: &'static str,
    /// Whether `to_fn` may make it a parameter, and so move it above the lets around the quote.
    pub is_parameter: bool,
    /// Whether a splice mentions it, and so decides whether the generated code uses it.
    pub is_handed_out: bool,
}

/// An event on a walk through a [`Template`].
#[derive(Debug)]
pub enum Step {
    /// The binders with these indices come into scope.
    Enter(&'static [usize]),
    /// The hole with this index stands here.
    Hole(usize, Usage),
    /// The newest scope ends.
    Leave,
}

/// What a [`Template`] does with a hole.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Usage {
    /// Anything but assign to it.
    Read,
    /// Assigns to it by `+=` or its like.
    Update,
    /// Assigns to it by `=`.
    Overwrite,
}
