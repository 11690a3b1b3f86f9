//! Types, as annotations give them and as inference reports them.

use std::fmt::{self, Debug, Display};
use std::mem;
use std::rc::Rc;

use itertools::Itertools;

use super::Name;

/// The constructors of all three systems, each with its arguments.
#[derive(Clone, Debug, PartialEq)]
pub enum Head {
    /// `unit`
    Unit,
    /// `bool`
    Bool,
    /// `int`
    Int,
    /// `string`
    String,
    /// `exn`
    Exception,
    /// `t list`
    List,
    /// `t ref`
    Ref,
    /// `t array`
    Array,
    /// `s * t`
    Tuple,
    /// `t option`, or a type with constructors that the program declares.
    Data(Name),
    /// A name that the program gives to another type.
    Abbreviation(Rc<Abbreviation>),
    /// `s -> t`
    Arrow,
    /// `s => t`: a [`Modifier`](Self::Modifier) whose answer types are not shown.
    Impure,
    /// `s / α -> t / β`: a function that changes the answer type from α to β.
    Modifier,
    /// What inference knows of a function that is called under a `try`. It is never printed.
    Steady,
    /// `t, α, β`: a term of type t that changes the answer type from α to β.
    Judgement,
    /// `(t, α, β)`: the answer types of the hierarchy. α and β are those of the next level up.
    Answers,
    /// `t code`, or with a classifier `<t>^γ`.
    Code,
    /// `s -[σ]-> t`: a function of the generator that may capture up to the delimiters σ.
    Generator,
    /// `t, σ`: a `reset0` with the answer type t, inside those of σ.
    Delimiter,
    /// The empty σ.
    Top,
}

/// `type ('a, 'b) name = body`
#[derive(Debug, PartialEq)]
pub struct Abbreviation {
    /// The name on the left.
    pub name: Name,
    /// The variables on the left, each with its quote.
    pub parameters: Vec<Rc<str>>,
    /// The type on the right.
    pub body: Type,
}

impl Head {
    /// The word that follows its arguments, if it is written so.
    pub(in crate::calculus) fn name(&self) -> Option<&str> {
        Some(match self {
            Self::Unit => "unit",
            Self::Bool => "bool",
            Self::Int => "int",
            Self::String => "string",
            Self::Exception => "exn",
            Self::List => "list",
            Self::Ref => "ref",
            Self::Array => "array",
            Self::Code => "code",
            Self::Data(name) => name.text(),
            Self::Abbreviation(abbreviation) => abbreviation.name.text(),
            _ => return None,
        })
    }
}

/// A type, as a tree.
#[derive(Clone)]
pub enum Type {
    /// A variable, with its quote.
    Var(Rc<str>),
    /// A constructor and its arguments.
    Con(Head, Rc<[Type]>),
}

impl Type {
    /// A constructor and its arguments.
    pub fn con(head: Head, arguments: impl Into<Rc<[Type]>>) -> Self {
        Self::Con(head, arguments.into())
    }

    /// The arguments of its constructor.
    pub fn arguments(&self) -> &[Type] {
        match self {
            Self::Var(_) => &[],
            Self::Con(_, arguments) => arguments,
        }
    }

    /// Its constructor.
    pub fn head(&self) -> Option<&Head> {
        match self {
            Self::Var(_) => None,
            Self::Con(head, _) => Some(head),
        }
    }

    /// The members of a sequence of answer types, or else this type alone.
    pub(in crate::calculus) fn members(&self) -> Vec<&Type> {
        let mut members = Vec::new();
        let mut pending = vec![self];
        while let Some(ty) = pending.pop() {
            match ty.head() {
                Some(Head::Answers | Head::Delimiter) => {
                    pending.extend(ty.arguments().iter().rev())
                }
                Some(Head::Top) => {}
                _ => members.push(ty),
            }
        }
        members
    }

    fn write(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let (head, arguments) = match self {
            Self::Var(name) => return f.write_str(name),
            Self::Con(head, arguments) => (head, &arguments[..]),
        };
        match (head, arguments) {
            (Head::Code, [t, classifier]) => write!(f, "<{t}>^{classifier}"),
            _ if let Some(name) = head.name() => match arguments {
                [] => f.write_str(name),
                [t] => write!(f, "{} {name}", Tight(t)),
                _ => write!(f, "({}) {name}", arguments.iter().format(", ")),
            },
            (Head::Tuple, _) => write!(f, "{}", arguments.iter().map(Tight).format(" * ")),
            (Head::Arrow, [s, t]) => write!(f, "{} -> {t}", Parameter(s)),
            (Head::Impure, [s, t]) => write!(f, "{} => {t}", Parameter(s)),
            (Head::Generator, [s, sigma, t]) => write!(f, "{} -{sigma}-> {t}", Parameter(s)),
            (Head::Modifier, [s, alpha, t, beta]) => {
                let [s, alpha, t, beta] = [s, alpha, t, beta].map(Tight);
                write!(f, "{s} / {alpha} -> {t} / {beta}")
            }
            (Head::Judgement, [t, alpha, beta]) => {
                write!(f, "{t}, answer type {} to {}", Tight(alpha), Tight(beta))
            }
            (Head::Answers, _) => write!(f, "({})", self.members().iter().format(", ")),
            _ => write!(f, "[{}]", self.members().iter().format(", ")),
        }
    }
}

/// A type in a place where a function type needs parentheses.
struct Parameter<'a>(&'a Type);

impl Display for Parameter<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        use Head::{Arrow, Generator, Impure, Modifier};
        match self.0.head() {
            Some(Arrow | Impure | Modifier | Generator) => write!(f, "({})", self.0),
            _ => write!(f, "{}", self.0),
        }
    }
}

/// A type in a place where a tuple type needs parentheses too.
struct Tight<'a>(&'a Type);

impl Display for Tight<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self.0.head() {
            Some(Head::Tuple) => write!(f, "({})", self.0),
            _ => write!(f, "{}", Parameter(self.0)),
        }
    }
}

impl Display for Type {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        ctl::grow(|| self.write(f))
    }
}

impl Debug for Type {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        Display::fmt(self, f)
    }
}

impl PartialEq for Type {
    fn eq(&self, other: &Self) -> bool {
        match (self, other) {
            (Self::Var(a), Self::Var(b)) => a == b,
            (Self::Con(a, xs), Self::Con(b, ys)) => a == b && ctl::grow(|| xs == ys),
            _ => false,
        }
    }
}

impl Drop for Type {
    fn drop(&mut self) {
        if let Self::Con(head, arguments) = self {
            let contents = (mem::replace(head, Head::Unit), mem::take(arguments));
            ctl::grow(|| drop(contents));
        }
    }
}
