//! The grammar of types.

use chumsky::prelude::*;

use super::rule::{Rule, checked, name, nested, word, wrong};
use crate::calculus::error::{Result, Span};
use crate::calculus::syntax::lex::Token;
use crate::calculus::syntax::{Head, Kind, Name, Term, Type};

/// `: t`, if it is there.
pub(super) fn annotation<'a>() -> Rule<'a, Option<Type>> {
    let ty = checked(ty(), |ty, span, state| {
        state.vocabulary.resolve(&ty, None, span)
    });
    word(":").ignore_then(ty).or_not().boxed()
}

/// `inner`, and the annotation after it.
pub(super) fn annotated<'a>(inner: Rule<'a, Term>) -> Rule<'a, Term> {
    let annotated = inner.then(annotation());
    annotated.map(|(term, ty)| annotate(term, ty)).boxed()
}

pub(super) fn annotate(term: Term, ty: Option<Type>) -> Term {
    match ty {
        Some(ty) => term.with(Kind::Annotated(term.clone(), ty)),
        None => term,
    }
}

/// A type in which each name is a [`Head::Data`], until the vocabulary resolves it.
pub(super) fn ty<'a>() -> Rule<'a, Type> {
    let ty = recursive(|ty| {
        let several = ty.separated_by(word(",")).at_least(1).collect();
        let arguments = choice((
            type_name().map(|name| vec![Type::con(Head::Data(name), [])]),
            select! { Token::TypeVar(name) => vec![Type::Var(name)] },
            several.delimited_by(word("("), word(")")),
        ));
        let apply = |arguments: Vec<Type>, name| vec![Type::con(Head::Data(name), arguments)];
        let applied = arguments
            .labelled("a type")
            .foldl(type_name().repeated(), apply);
        let applied = checked(applied, |mut types: Vec<Type>, span, _| match types.len() {
            1 => Ok(types.remove(0)),
            _ => Err(wrong(span, "the type of a tuple is written `s * t`")),
        });
        let product = applied.separated_by(word("*")).at_least(1).collect();
        let product = product.map(|mut types: Vec<Type>| match types.len() {
            1 => types.remove(0),
            _ => Type::con(Head::Tuple, types),
        });
        let side = product
            .clone()
            .then(word("/").ignore_then(product).or_not());
        let sides = side.separated_by(word("->")).at_least(1).collect();
        nested(checked(sides, |sides, span, _| arrows(sides, span)))
    });
    ty.boxed()
}

pub(super) fn type_name<'a>() -> Rule<'a, Name> {
    let rule = name(|name, words| words.is_variable(&name).then_some(name));
    rule.labelled("the name of a type").boxed()
}

/// Joins the types between arrows. The last two may both have an answer type.
fn arrows(mut sides: Vec<(Type, Option<Type>)>, span: Span) -> Result<Type> {
    let unpaired = || wrong(span, "answer types come in pairs, as in `s / a -> t / b`");
    let mut ty = match (sides.pop(), sides.pop_if(|(_, answer)| answer.is_some())) {
        (Some((t, None)), None) => t,
        (Some((t, Some(beta))), Some((s, Some(alpha)))) => {
            Type::con(Head::Modifier, [s, alpha, t, beta])
        }
        _ => return Err(unpaired()),
    };
    for side in sides.into_iter().rev() {
        let (s, None) = side else {
            return Err(unpaired());
        };
        ty = Type::con(Head::Arrow, [s, ty]);
    }
    Ok(ty)
}
