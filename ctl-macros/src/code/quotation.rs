//! A checked quote: what [`check`](super::check) hands to [`emit`](super::emit).

use proc_macro2::{Group, Ident, Span};
use syn::{Stmt, Type};

#[derive(Default)]
pub struct Quotation {
    /// The template: the quote with markers, whose indices point into the lists below.
    pub body: Vec<Stmt>,
    pub binders: Vec<Binder>,
    pub holes: Vec<Hole>,
    pub types: Vec<Inferred>,
    /// The scopes and holes, in order. The n-th `Enter` is site n.
    pub steps: Vec<Step>,
    /// The items that are named without a path, and that no variable may therefore shadow.
    pub items: Vec<Ident>,
    /// The same, for the parts that are generated as written, and in which nothing is checked.
    pub unchecked_items: Vec<Ident>,
    pub value: Value,
    /// How deeply the template's expressions nest.
    pub depth: usize,
}

/// What kind of expression a quote is.
#[derive(Default)]
pub enum Value {
    Place,
    /// Nothing but this hole.
    Hole(usize),
    #[default]
    Other,
}

pub struct Binder {
    /// As the user wrote it, hygiene included. A label has no apostrophe here.
    pub name: Ident,
    pub kind: BinderKind,
    pub annotation: Option<Type>,
    /// Whether it is a parameter of the closure that is the quote's value.
    pub is_parameter: bool,
    /// Whether a splice mentions it, and so decides whether the generated code uses it.
    pub is_handed_out: bool,
}

#[derive(Clone, Copy, PartialEq)]
pub enum BinderKind {
    Variable,
    MutableVariable,
    /// The label of a `for` or a `while`, whose breaks carry no value.
    UnitLabel,
    /// The label of a `loop` or a block, which has the type of its breaks if it has any.
    ValueLabel {
        has_break: bool,
    },
}

impl Binder {
    pub fn is_label(&self) -> bool {
        matches!(
            self.kind,
            BinderKind::UnitLabel | BinderKind::ValueLabel { .. }
        )
    }
}

/// A gap that gets its code when the quote is evaluated.
///
/// Every use of a variable or label is one, even of the quote's own. rustc then decides which
/// binder a name means, and it alone knows the name's hygiene.
pub struct Hole {
    pub source: Source,
    /// The binders in scope whose names the source mentions, outermost first.
    pub binders: Vec<usize>,
    /// The binders in scope that only a string for an unknown macro mentions. The source does not
    /// get them, so a quote inside that macro must not capture their names.
    pub withheld: Vec<usize>,
    /// Whether it is a format string's capture of a name that this quote does not bind.
    pub is_free_capture: bool,
    pub assignment: Option<Assignment>,
}

#[derive(Clone, Copy)]
pub enum Assignment {
    Plain,
    /// By `+=` or its like.
    Compound,
}

pub enum Source {
    /// `x` or `#x`.
    Name(Ident),
    /// `#(expr)`.
    Expr(Group),
    /// The label of a `break` or a `continue`.
    Label(Ident),
}

impl Source {
    pub fn span(&self) -> Span {
        match self {
            Self::Name(name) | Self::Label(name) => name.span(),
            Self::Expr(group) => group.span(),
        }
    }
}

/// Something whose type is written into the generated code, once rustc has inferred it.
pub enum Inferred {
    Integer,
    Float,
    Binder(usize),
    Expression,
}

pub enum Step {
    /// These binders come into scope.
    Enter(Vec<usize>),
    Hole(usize),
    /// The newest scope ends.
    Leave,
}
