//! Terms, and the traversals that every pass shares.
//!
//! A term may be deeper than any stack, so whatever recurses over one does so under [`ctl::grow`].

use std::collections::HashMap;
use std::mem;
use std::rc::Rc;

use itertools::Itertools;

use super::{Arm, Binary, Env, Kind, Literal, Name};
use crate::calculus::error::{Result, Span};
use crate::calculus::limits::{self, TERM_SIZE};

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
        self.pattern.as_ref().map_or_else(Vec::new, Term::binders)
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
    pub fn new(mut kind: Kind, span: Span) -> Self {
        let own = match &kind {
            Kind::Literal(Literal::String(text)) => 1 + text.len(),
            _ => 1,
        };
        let size = slots(&mut kind)
            .into_iter()
            .fold(own, |size, (pattern, body)| {
                size.saturating_add(pattern.map_or(0, |it| it.size()))
                    .saturating_add(body.size())
            });
        let node = Node { kind, span, size };
        limits::hold(Node::BYTES + node.bytes_apart());
        Self(Rc::new(node))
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
        TERM_SIZE.check(self.size(), "the term", self.span())?;
        Ok(self)
    }

    /// The direct subterms, from left to right.
    pub fn parts(&self) -> Vec<Part> {
        let part = |(pattern, body): Slot<'_>| Part {
            pattern: pattern.cloned(),
            body: body.clone(),
        };
        slots(&mut self.kind().clone())
            .into_iter()
            .map(part)
            .collect()
    }

    /// The same form over other parts, given in the order of [`parts`](Self::parts).
    pub fn with_parts(&self, parts: impl IntoIterator<Item = Part>) -> Self {
        let mut kind = self.kind().clone();
        for ((pattern, body), part) in slots(&mut kind).into_iter().zip(parts) {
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
    pub fn try_map(&self, mut f: impl FnMut(Part) -> Result<Part>) -> Result<Self> {
        let mut parts = self.parts();
        for part in &mut parts {
            *part = ctl::grow(|| f(part.clone()))?;
        }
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
    pub fn as_let_rec(&self) -> Option<(&Term, &Term, &Term)> {
        let Kind::Let(bound, arm) = self.kind() else {
            return None;
        };
        match bound.kind() {
            Kind::Fix(fix) if fix.pattern == arm.pattern => {
                Some((&fix.pattern, &fix.body, &arm.body))
            }
            _ => None,
        }
    }

    /// `let rec pattern = function in body`, at the same place.
    pub fn let_rec(&self, pattern: &Term, function: Term, body: Term) -> Self {
        let arm = |body: Term| Arm {
            pattern: pattern.clone(),
            body,
        };
        self.with(Kind::Let(self.with(Kind::Fix(arm(function))), arm(body)))
    }

    /// Each `p` and `e` of `let p = e and p = e`, given its pattern and its bound term.
    pub fn sides<'a>(pattern: &'a Term, bound: &'a Term) -> Vec<(&'a Term, &'a Term)> {
        match (pattern.kind(), bound.kind()) {
            (Kind::Together(patterns), Kind::Together(terms)) => {
                patterns.iter().zip(terms).collect()
            }
            _ => vec![(pattern, bound)],
        }
    }

    /// Every occurrence of a variable.
    pub fn variables(&self) -> impl Iterator<Item = Name> + use<> {
        self.subterms().filter_map(|term| term.name().cloned())
    }

    /// The variables that a pattern binds, from left to right.
    pub fn binders(&self) -> Vec<Name> {
        match self.name() {
            Some(name) => vec![name.clone()],
            None => self.variables().unique().collect(),
        }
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

    /// A pattern, with `f` applied once to each variable that it binds.
    pub fn rename(&self, f: &mut impl FnMut(&Name) -> Name) -> Self {
        fn walk(pattern: &Term, new: &HashMap<Name, Name>) -> Term {
            match pattern.name() {
                Some(name) => pattern.with(Kind::Var(new[name].clone())),
                None => pattern.map(|part| Part {
                    body: walk(&part.body, new),
                    ..part
                }),
            }
        }
        let pair = |old: Name| (old.clone(), f(&old));
        walk(self, &self.binders().into_iter().map(pair).collect())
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
        self.is_data_of(&Term::is_simple_value)
    }

    /// Whether this is a value with no parts to compute: a constant, a variable or a function.
    pub fn is_simple_value(&self) -> bool {
        use Kind::{Fix, Fun, Library, Literal, Shift, Var};
        matches!(
            self.kind(),
            Literal(_) | Var(_) | Fun(_) | Fix(_) | Shift(_) | Library(..)
        )
    }

    /// Whether this form only puts its parts together: `::`, a tuple or a constructor.
    pub fn is_data(&self) -> bool {
        use Kind::{Construct, Together, Tuple};
        matches!(
            self.kind(),
            Kind::Binary(Binary::Cons, ..) | Tuple(_) | Together(_) | Construct(..)
        )
    }

    /// Whether this is a `leaf`, or data made of such terms.
    pub fn is_data_of(&self, leaf: &dyn Fn(&Term) -> bool) -> bool {
        match self.is_data() || matches!(self.kind(), Kind::Annotated(..)) {
            true => ctl::grow(|| self.parts().iter().all(|part| part.body.is_data_of(leaf))),
            false => leaf(self),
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

/// Where a [`Part`] is stored.
type Slot<'a> = (Option<&'a mut Term>, &'a mut Term);

fn slots(kind: &mut Kind) -> Vec<Slot<'_>> {
    use Kind::*;
    fn arm(arm: &mut Arm) -> Slot<'_> {
        (Some(&mut arm.pattern), &mut arm.body)
    }
    match kind {
        Literal(_) | Var(_) | Wildcard | Shift(_) | Library(..) | Construct(_, None) => Vec::new(),
        Unary(_, a) | Construct(_, Some(a)) | Annotated(a, _) => vec![(None, a)],
        Reset(_, a) | Reset0(a) | Quote(a) | Splice(a) | Lift(a) => vec![(None, a)],
        App(a, b) | Binary(_, a, b) | Sequence(a, b) | While(a, b) => vec![(None, a), (None, b)],
        Throw(a, b) | When(a, b) | As(a, b) | Or(a, b) => vec![(None, a), (None, b)],
        If(a, b, c) => vec![(None, a), (None, b), (None, c)],
        Tuple(all) | Together(all) | Effect(_, all) => all.iter_mut().map(|a| (None, a)).collect(),
        Fix(only) | Shift0(only) => vec![arm(only)],
        Fun(arms) => arms.iter_mut().map(arm).collect(),
        Let(a, only) => vec![(None, a), arm(only)],
        For(_, a, b, only) => vec![(None, a), (None, b), arm(only)],
        Match(a, arms) | Try(a, arms) => {
            let arms = arms.iter_mut().map(arm);
            [(None, a)].into_iter().chain(arms).collect()
        }
    }
}

impl PartialEq for Term {
    fn eq(&self, other: &Self) -> bool {
        ctl::grow(|| self.kind() == other.kind())
    }
}

impl Node {
    /// The memory of a node itself, with 32 bytes for the `Rc` and the allocator.
    const BYTES: usize = 32 + size_of::<Self>();

    /// The memory that its form takes elsewhere, without its subterms.
    fn bytes_apart(&self) -> usize {
        match &self.kind {
            Kind::Literal(Literal::String(text)) => text.len(),
            Kind::Tuple(all) | Kind::Together(all) | Kind::Effect(_, all) => size_of_val(&all[..]),
            Kind::Fun(arms) | Kind::Match(_, arms) | Kind::Try(_, arms) => size_of_val(&arms[..]),
            _ => 0,
        }
    }

    /// Lets go of its form, and hands its subterms to `orphans`.
    fn empty(&mut self, orphans: &mut Vec<Term>) {
        limits::release(self.bytes_apart());
        for (pattern, body) in slots(&mut mem::replace(&mut self.kind, Kind::Wildcard)) {
            orphans.push(body.clone());
            orphans.extend(pattern.cloned());
        }
    }
}

impl Drop for Node {
    /// This is a loop, since a recursion would take more memory than the term, and no limit counts it.
    fn drop(&mut self) {
        limits::release(Self::BYTES);
        let mut orphans = Vec::new();
        self.empty(&mut orphans);
        while let Some(Term(orphan)) = orphans.pop() {
            if let Some(mut node) = Rc::into_inner(orphan) {
                node.empty(&mut orphans);
            }
        }
    }
}
