//! Terms, and the traversals that every pass shares.
//!
//! A term may be deeper than any stack, so whatever recurses over one does so under [`ctl::grow`].

use std::mem;
use std::rc::Rc;

use super::{Binary, Env, Name, Type, Unary};
use crate::calculus::error::{Result, Span};
use crate::calculus::limits::{TERM_SIZE, exceeded};

/// A constant.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Literal {
    /// `()`
    Unit,
    /// `true` or `false`
    Bool(bool),
    /// `42`
    Int(i64),
    /// `"text"`
    String(Rc<str>),
    /// `[]`
    Nil,
}

/// The forms of a term.
#[derive(Clone, Debug, PartialEq)]
pub enum Kind {
    /// A constant.
    Literal(Literal),
    /// `x`
    Var(Name),
    /// `_`, in a pattern.
    Wildcard,
    /// `fun p -> e`, or `function` with several arms.
    Fun(Vec<Arm>),
    /// `let rec f = e in f`, where `e` is a function.
    Fix(Arm),
    /// `f e`
    App(Term, Term),
    /// `not e`
    Unary(Unary, Term),
    /// `e + e`
    Binary(Binary, Term, Term),
    /// `if e then e else e`
    If(Term, Term, Term),
    /// `let p = e in e`
    Let(Term, Arm),
    /// `match e with p -> e | p -> e`
    Match(Term, Vec<Arm>),
    /// `(e : t)`
    Annotated(Term, Type),
    /// `shift@n`: a constant, as Honda, Yamamoto and Asai have it.
    Shift(u32),
    /// `reset@n (fun () -> e)`
    Reset(u32, Term),
    /// `shift0 (fun k -> e)`
    Shift0(Arm),
    /// `reset0 (fun () -> e)`
    Reset0(Term),
    /// `throw k e`, where `k` is a variable.
    Throw(Term, Term),
    /// `.<e>.`
    Quote(Term),
    /// `.~e`
    Splice(Term),
    /// A variable of the generator, inside a quote. It is written like any other, and marked by
    /// [`resolve`](crate::calculus::scope::resolve).
    Lift(Term),
}

/// `pattern -> body`. A pattern is a term of constants, variables, `_`, `::` and annotations.
#[derive(Clone, Debug, PartialEq)]
pub struct Arm {
    /// What binds.
    pub pattern: Term,
    /// Its scope.
    pub body: Term,
}

/// A direct subterm, with the pattern that binds in it.
#[derive(Clone, Debug)]
pub struct Part {
    /// The pattern, if the subterm is the body of an arm.
    pub pattern: Option<Term>,
    /// The subterm.
    pub body: Term,
}

impl Part {
    /// The variables that are bound in this part alone.
    pub fn binders(&self) -> Vec<Name> {
        self.pattern.iter().flat_map(Term::variables).collect()
    }
}

/// A term: immutable, and cheap to clone. Equality ignores spans.
#[derive(Clone)]
pub struct Term(Rc<Node>);

struct Node {
    kind: Kind,
    span: Span,
    size: usize,
}

impl Term {
    /// A term that errors will place at `span`.
    pub fn new(kind: Kind, span: Span) -> Self {
        let own = match &kind {
            Kind::Literal(Literal::String(text)) => 1 + text.len(),
            _ => 1,
        };
        let parts = kind.parts();
        let subterms = parts.iter().flat_map(|p| p.pattern.iter().chain([&p.body]));
        let size = subterms.map(Term::size).fold(own, usize::saturating_add);
        Self(Rc::new(Node { kind, span, size }))
    }

    /// Another term at the same place.
    pub fn with(&self, kind: Kind) -> Self {
        Self::new(kind, self.span())
    }

    /// Its form.
    pub fn kind(&self) -> &Kind {
        &self.0.kind
    }

    /// Its place in the source.
    pub fn span(&self) -> Span {
        self.0.span
    }

    /// Its nodes, counting a shared subterm at each use.
    pub fn size(&self) -> usize {
        self.0.size
    }

    /// The term itself, unless sharing has made it too large to walk.
    pub(in crate::calculus) fn bounded(self) -> Result<Self> {
        match self.size() <= TERM_SIZE {
            true => Ok(self),
            false => Err(exceeded(self.span(), "the term", TERM_SIZE, "nodes")),
        }
    }

    /// The direct subterms, from left to right.
    pub fn parts(&self) -> Vec<Part> {
        self.kind().parts()
    }

    /// The same form over other parts, given in the order of [`parts`](Self::parts).
    pub fn with_parts(&self, parts: impl IntoIterator<Item = Part>) -> Self {
        let mut kind = self.kind().clone();
        for ((pattern, body), part) in kind.slots().into_iter().zip(parts) {
            *body = part.body;
            if let (Some(old), Some(new)) = (pattern, part.pattern) {
                *old = new;
            }
        }
        // Substitution turns these two into ordinary forms.
        match kind {
            Kind::Lift(value) if matches!(value.kind(), Kind::Literal(_)) => value,
            Kind::Throw(k, value) if k.name().is_none() => self.with(Kind::App(k, value)),
            kind => self.with(kind),
        }
    }

    /// The same form, with `f` applied to each part.
    pub fn map(&self, f: impl FnMut(Part) -> Part) -> Self {
        ctl::grow(|| self.with_parts(self.parts().into_iter().map(f)))
    }

    /// [`map`](Self::map), up to the first error.
    pub fn try_map(&self, f: impl FnMut(Part) -> Result<Part>) -> Result<Self> {
        let parts = ctl::grow(|| self.parts().into_iter().map(f).collect::<Result<Vec<_>>>())?;
        Ok(self.with_parts(parts))
    }

    /// The term, and every subterm and pattern in it, from left to right.
    pub fn subterms(&self) -> impl Iterator<Item = Term> + use<> {
        let mut pending = vec![self.clone()];
        std::iter::from_fn(move || {
            let term = pending.pop()?;
            for part in term.parts().into_iter().rev() {
                pending.push(part.body);
                pending.extend(part.pattern);
            }
            Some(term)
        })
    }

    /// The variable that this term is.
    pub fn name(&self) -> Option<&Name> {
        match self.kind() {
            Kind::Var(name) => Some(name),
            _ => None,
        }
    }

    /// The `f`, the `e1` and the `e2` of `let rec f = e1 in e2`, which is a `Let` of a `Fix`.
    pub fn as_let_rec(&self) -> Option<(&Name, &Term, &Term)> {
        let Kind::Let(bound, arm) = self.kind() else {
            return None;
        };
        match bound.kind() {
            Kind::Fix(fix) if fix.pattern == arm.pattern => {
                Some((fix.pattern.name()?, &fix.body, &arm.body))
            }
            _ => None,
        }
    }

    /// `let rec name = function in body`, at the same place.
    pub fn let_rec(&self, name: Name, function: Term, body: Term) -> Self {
        let pattern = self.with(Kind::Var(name));
        let arm = |body: Term| Arm {
            pattern: pattern.clone(),
            body,
        };
        self.with(Kind::Let(self.with(Kind::Fix(arm(function))), arm(body)))
    }

    /// Every occurrence of a variable. Of a pattern, these are what it binds.
    pub fn variables(&self) -> impl Iterator<Item = Name> + use<> {
        self.subterms().filter_map(|term| term.name().cloned())
    }

    /// The free occurrences of variables.
    pub fn free_variables(&self) -> Vec<Term> {
        let mut free = Vec::new();
        let mut pending = vec![(self.clone(), Env::default())];
        while let Some((term, bound)) = pending.pop() {
            for part in term.parts().into_iter().rev() {
                let binders = part.binders();
                let bound = binders
                    .iter()
                    .fold(bound.clone(), |env, x| env.insert(x.clone(), ()));
                pending.push((part.body, bound));
            }
            if term.name().is_some_and(|name| !bound.contains_key(name)) {
                free.push(term);
            }
        }
        free
    }

    /// Puts `value` for the free occurrences of `name`. No binder is renamed.
    pub fn substitute(&self, name: &Name, value: &Term) -> Self {
        match self.name() {
            Some(found) if found != name => self.clone(),
            Some(_) if value.name().is_some() => self.with(value.kind().clone()),
            Some(_) => value.clone(),
            None => self.map(|mut part| {
                if !part.binders().contains(name) {
                    part.body = part.body.substitute(name, value);
                }
                part
            }),
        }
    }

    /// A pattern, with `f` applied to its variables.
    pub fn rename(&self, f: &mut impl FnMut(&Name) -> Name) -> Self {
        match self.name() {
            Some(name) => self.with(Kind::Var(f(name))),
            None => self.map(|part| Part {
                body: part.body.rename(f),
                ..part
            }),
        }
    }

    /// The term without its type annotations.
    pub fn erase(&self) -> Self {
        match self.kind() {
            Kind::Annotated(term, _) => ctl::grow(|| term.erase()),
            _ => self.map(|part| Part {
                pattern: part.pattern.as_ref().map(Term::erase),
                body: part.body.erase(),
            }),
        }
    }

    /// Whether this is a value of the unstaged language, or a variable that stands for one.
    pub fn is_value(&self) -> bool {
        match self.kind() {
            Kind::Literal(_) | Kind::Var(_) | Kind::Fun(_) | Kind::Fix(_) | Kind::Shift(_) => true,
            Kind::Annotated(term, _) => ctl::grow(|| term.is_value()),
            Kind::Binary(Binary::Cons, head, tail) => {
                ctl::grow(|| head.is_value() && tail.is_value())
            }
            _ => false,
        }
    }

    /// Whether this form belongs to staging.
    pub fn is_staging(&self) -> bool {
        use Kind::{Quote, Reset0, Shift0, Splice, Throw};
        matches!(
            self.kind(),
            Quote(_) | Splice(_) | Reset0(_) | Shift0(_) | Throw(..)
        )
    }

    /// The level of this form, if it is a `shift` or a `reset`.
    pub fn level(&self) -> Option<u32> {
        match self.kind() {
            Kind::Shift(level) | Kind::Reset(level, _) => Some(*level),
            _ => None,
        }
    }
}

impl Kind {
    fn parts(&self) -> Vec<Part> {
        let part = |(pattern, body): Slot<'_>| Part {
            pattern: pattern.cloned(),
            body: body.clone(),
        };
        self.clone().slots().into_iter().map(part).collect()
    }

    fn slots(&mut self) -> Vec<Slot<'_>> {
        fn arm(arm: &mut Arm) -> Slot<'_> {
            (Some(&mut arm.pattern), &mut arm.body)
        }
        match self {
            Self::Literal(_) | Self::Var(_) | Self::Wildcard | Self::Shift(_) => Vec::new(),
            Self::Unary(_, a)
            | Self::Annotated(a, _)
            | Self::Reset(_, a)
            | Self::Reset0(a)
            | Self::Quote(a)
            | Self::Splice(a)
            | Self::Lift(a) => vec![(None, a)],
            Self::App(a, b) | Self::Binary(_, a, b) | Self::Throw(a, b) => {
                vec![(None, a), (None, b)]
            }
            Self::If(a, b, c) => vec![(None, a), (None, b), (None, c)],
            Self::Fix(only) | Self::Shift0(only) => vec![arm(only)],
            Self::Fun(arms) => arms.iter_mut().map(arm).collect(),
            Self::Let(a, only) => vec![(None, a), arm(only)],
            Self::Match(a, arms) => {
                let arms = arms.iter_mut().map(arm);
                [(None, a)].into_iter().chain(arms).collect()
            }
        }
    }
}

/// Where a [`Part`] is stored.
type Slot<'a> = (Option<&'a mut Term>, &'a mut Term);

impl PartialEq for Term {
    fn eq(&self, other: &Self) -> bool {
        ctl::grow(|| self.kind() == other.kind())
    }
}

impl Drop for Node {
    fn drop(&mut self) {
        let kind = mem::replace(&mut self.kind, Kind::Wildcard);
        ctl::grow(|| drop(kind));
    }
}
