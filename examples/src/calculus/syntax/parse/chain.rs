//! Chains of infix operators, grouped by precedence with no recursion however long they are.

use super::rule::wrong;
use crate::calculus::error::{Result, Span};
use crate::calculus::syntax::operator::Precedence;
use crate::calculus::syntax::{Binary, Effect, Kind, Literal, Term};

/// An infix operator of terms or of patterns.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Infix {
    Strict(Binary),
    And,
    Or,
    Comma,
    /// `:=`
    Set,
    /// `<-`
    SetItem,
    /// `|`
    Alternative,
    As,
}

/// Joins `first` and each operator and operand after it.
pub(super) fn group(first: Term, rest: Vec<(Infix, Term)>) -> Result<Term> {
    let mut waiting: Vec<(Term, Infix)> = Vec::new();
    let mut current = first;
    for (next, operand) in rest {
        let level = next.precedence();
        current = close(&mut waiting, current, |op| {
            // `as` takes everything on its left, and only a name on its right.
            op == Precedence::Alias || op > level || (op == level && !level.groups_to_the_right())
        })?;
        waiting.push((current, next));
        current = operand;
    }
    close(&mut waiting, current, |_| true)
}

/// Gives `right` to the last of the `waiting` operators, for as long as they bind `tightly` enough.
fn close(
    waiting: &mut Vec<(Term, Infix)>,
    mut right: Term,
    tightly: impl Fn(Precedence) -> bool,
) -> Result<Term> {
    while let Some((left, op)) = waiting.pop_if(|(_, op)| tightly(op.precedence())) {
        let mut span = Span::from(left.span().start..right.span().end);
        let truth = |value: bool| Term::new(Kind::Literal(Literal::Bool(value)), span);
        let kind = match op {
            Infix::Strict(op) => Kind::Binary(op, left, right),
            Infix::And => Kind::If(left, right, truth(false)),
            Infix::Or => Kind::If(left, truth(true), right),
            Infix::Set => Kind::Effect(Effect::Set, vec![left, right]),
            Infix::SetItem => set_item(&left, right)?,
            Infix::Alternative => Kind::Or(left, right),
            Infix::As => Kind::As(left, right),
            Infix::Comma => {
                let mut items = vec![right, left];
                while let Some((item, _)) = waiting.pop_if(|(_, op)| *op == Infix::Comma) {
                    span.start = item.span().start;
                    items.push(item);
                }
                items.reverse();
                Kind::Tuple(items)
            }
        };
        right = Term::new(kind, span);
    }
    Ok(right)
}

impl Infix {
    fn precedence(self) -> Precedence {
        match self {
            Self::Strict(op) => op.precedence(),
            Self::And => Precedence::And,
            Self::Or => Precedence::Or,
            Self::Comma => Precedence::Comma,
            Self::Set | Self::SetItem => Precedence::Assignment,
            Self::Alternative => Precedence::Alternative,
            Self::As => Precedence::Alias,
        }
    }
}

/// `target <- value`
fn set_item(target: &Term, value: Term) -> Result<Kind> {
    match item(target).kind() {
        Kind::Effect(Effect::GetItem, place) => Ok(Kind::Effect(
            Effect::SetItem,
            [&place[..], &[value]].concat(),
        )),
        _ => Err(wrong(
            target.span(),
            "`<-` needs an item of an array on its left, such as `a.(i)`",
        )),
    }
}

/// The thesis's `a[i]` and `a[i, j]`, which have been read as calls, as `a.(i)` and `a.(i).(j)`.
fn item(target: &Term) -> Term {
    if let Kind::App(array, list) = target.kind()
        && let Kind::Binary(Binary::Cons, index, rest) = list.kind()
        && *rest.kind() == Kind::Literal(Literal::Nil)
    {
        let get = |array: Term, index: &Term| {
            target.with(Kind::Effect(Effect::GetItem, vec![array, index.clone()]))
        };
        let array = ctl::grow(|| item(array));
        return match index.kind() {
            Kind::Tuple(indices) => indices.iter().fold(array, get),
            _ => get(array, index),
        };
    }
    target.clone()
}
