//! What stands before a `;;`: a term, a definition, a declaration or a directive.

use std::collections::HashSet;
use std::rc::Rc;

use super::{Head, Kind, Name, Term, Type};
use crate::calculus::error::Span;

/// One unit of a program.
#[derive(Clone, Debug)]
pub enum Phrase {
    /// `let p = e`, or a term alone.
    Binding(Binding),
    /// `type t = A | B of u and ...`
    Types(Vec<Declaration>),
    /// `exception E of t`
    Exception(Rc<Constructor>),
    /// `#answer "all"`
    Directive(AnswerTypes),
}

impl Phrase {
    /// What it computes, if anything.
    pub fn binding(&self) -> Option<&Binding> {
        match self {
            Self::Binding(binding) => Some(binding),
            _ => None,
        }
    }

    /// The uses of variables that nothing in `program` binds.
    pub fn free_variables(program: &[Self]) -> Vec<Term> {
        let (mut defined, mut free) = (HashSet::new(), Vec::new());
        for binding in program.iter().filter_map(Self::binding) {
            let used = binding.term.free_variables().into_iter();
            free.extend(used.filter(|it| it.name().is_some_and(|name| !defined.contains(name))));
            defined.extend(binding.pattern.variables());
        }
        free
    }

    /// Whether it is free of the data and the sequences that version 1 of the language lacks.
    pub(in crate::calculus) fn is_of_version_1(&self) -> bool {
        use Kind::{As, Construct, Or, Sequence, Together, Tuple};
        self.binding().is_some_and(|Binding { pattern, term }| {
            let mut terms = pattern.subterms().chain(term.subterms());
            !terms.any(|it| {
                matches!(
                    it.kind(),
                    As(..) | Construct(..) | Or(..) | Sequence(..) | Together(_) | Tuple(_)
                )
            })
        })
    }

    /// The constructors that it declares.
    pub fn constructors(&self) -> impl Iterator<Item = &Rc<Constructor>> {
        let (types, exception) = match self {
            Self::Types(declarations) => (&declarations[..], None),
            Self::Exception(constructor) => (&[][..], Some(constructor)),
            _ => (&[][..], None),
        };
        types
            .iter()
            .flat_map(|it| &it.constructors)
            .chain(exception)
    }
}

/// `let pattern = term`. A term alone is `let _ = term`.
#[derive(Clone, Debug, PartialEq)]
pub struct Binding {
    /// What it defines.
    pub pattern: Term,
    /// What it computes.
    pub term: Term,
}

impl Binding {
    /// What it has a result for: each of its variables, or with none, its whole value.
    pub fn subjects(&self) -> Vec<Option<Name>> {
        match &self.pattern.binders()[..] {
            [] => vec![None],
            names => names.iter().cloned().map(Some).collect(),
        }
    }
}

impl From<Term> for Binding {
    fn from(term: Term) -> Self {
        let pattern = term.with(Kind::Wildcard);
        Self { pattern, term }
    }
}

/// How the type of a function that shifts is printed.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum AnswerTypes {
    /// `#answer "all"`: as `s / a -> t / b`.
    All,
    /// `#answer "none"`: as `s => t`.
    None,
}

/// One type of a `type` phrase.
#[derive(Clone, Debug)]
pub struct Declaration {
    /// The new type, applied to its variables.
    pub ty: Type,
    /// Its constructors. An [abbreviation](Head::Abbreviation) has none.
    pub constructors: Vec<Rc<Constructor>>,
    /// Its place in the source.
    pub span: Span,
}

/// A constructor, as its declaration gives it. Equality compares names, as a reader would.
#[derive(Debug)]
pub struct Constructor {
    /// How it is written.
    pub name: Name,
    /// What tells it from any other, of the same name too. It grows in the order of declaration.
    pub tag: usize,
    /// The type after `of`.
    pub argument: Option<Type>,
    /// The type that it belongs to.
    pub result: Type,
    /// Its place in the source.
    pub span: Span,
}

impl Constructor {
    /// The constructor that the program declares at `span`.
    pub(super) fn declared(name: Name, argument: Option<Type>, result: Type, span: Span) -> Self {
        Self {
            name,
            tag: Builtin::ALL.len() + span.start,
            argument,
            result,
            span,
        }
    }

    /// Whether the two belong to one type.
    pub fn is_akin(&self, other: &Self) -> bool {
        self.result.head() == other.result.head()
    }
}

impl PartialEq for Constructor {
    fn eq(&self, other: &Self) -> bool {
        self.name == other.name
    }
}

/// The constructors that need no declaration.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(in crate::calculus) enum Builtin {
    None,
    Some,
    Failure,
    InvalidArgument,
    NotFound,
    Exit,
    DivisionByZero,
    MatchFailure,
}

impl Builtin {
    pub const ALL: [Self; 8] = [
        Self::None,
        Self::Some,
        Self::Failure,
        Self::InvalidArgument,
        Self::NotFound,
        Self::Exit,
        Self::DivisionByZero,
        Self::MatchFailure,
    ];

    pub fn constructor(self) -> Rc<Constructor> {
        let item = || Type::Var("'a".into());
        let option = || Type::con(Head::Data("option".into()), [item()]);
        let [text, exception] = [Head::String, Head::Exception].map(|head| Type::con(head, []));
        let (name, argument, result) = match self {
            Self::None => ("None", None, option()),
            Self::Some => ("Some", Some(item()), option()),
            Self::Failure => ("Failure", Some(text), exception),
            Self::InvalidArgument => ("Invalid_argument", Some(text), exception),
            Self::NotFound => ("Not_found", None, exception),
            Self::Exit => ("Exit", None, exception),
            Self::DivisionByZero => ("Division_by_zero", None, exception),
            Self::MatchFailure => ("Match_failure", None, exception),
        };
        Rc::new(Constructor {
            name: name.into(),
            tag: self as usize,
            argument,
            result,
            span: Span::from(0..0),
        })
    }

    pub fn is(self, constructor: &Constructor) -> bool {
        constructor.tag == self as usize
    }
}
