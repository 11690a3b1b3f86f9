//! Types, as annotations give them and as inference reports them.

use std::fmt::{self, Debug, Display};
use std::mem;
use std::rc::Rc;

/// The constructors of all three systems, each with its arguments.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Head {
    /// `unit`
    Unit,
    /// `bool`
    Bool,
    /// `int`
    Int,
    /// `string`
    String,
    /// `t list`
    List,
    /// `s -> t`
    Arrow,
    /// `s / α -> t / β`: a function that changes the answer type from α to β.
    Modifier,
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
    pub fn head(&self) -> Option<Head> {
        match self {
            Self::Var(_) => None,
            Self::Con(head, _) => Some(*head),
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
            (Head::Unit, _) => f.write_str("unit"),
            (Head::Bool, _) => f.write_str("bool"),
            (Head::Int, _) => f.write_str("int"),
            (Head::String, _) => f.write_str("string"),
            (Head::List, [t]) => write!(f, "{} list", Tight(t)),
            (Head::Code, [t]) => write!(f, "{} code", Tight(t)),
            (Head::Code, [t, classifier]) => write!(f, "<{t}>^{classifier}"),
            (Head::Arrow, [s, t]) => write!(f, "{} -> {t}", Tight(s)),
            (Head::Generator, [s, sigma, t]) => write!(f, "{} -{sigma}-> {t}", Tight(s)),
            (Head::Modifier, [s, alpha, t, beta]) => {
                let [s, alpha, t, beta] = [s, alpha, t, beta].map(Tight);
                write!(f, "{s} / {alpha} -> {t} / {beta}")
            }
            (Head::Judgement, [t, alpha, beta]) => {
                write!(f, "{t}, answer type {} to {}", Tight(alpha), Tight(beta))
            }
            _ => {
                let members: Vec<_> = self.members().iter().map(ToString::to_string).collect();
                match head {
                    Head::Answers => write!(f, "({})", members.join(", ")),
                    _ => write!(f, "[{}]", members.join(", ")),
                }
            }
        }
    }
}

/// A type in a place where a function type needs parentheses.
struct Tight<'a>(&'a Type);

impl Display for Tight<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self.0.head() {
            Some(Head::Arrow | Head::Modifier | Head::Generator) => write!(f, "({})", self.0),
            _ => write!(f, "{}", self.0),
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
        if let Self::Con(_, arguments) = self {
            let arguments = mem::take(arguments);
            ctl::grow(|| drop(arguments));
        }
    }
}
