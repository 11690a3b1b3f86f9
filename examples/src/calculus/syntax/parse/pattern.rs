//! The grammar of patterns.

use std::collections::BTreeSet;

use chumsky::prelude::*;

use super::chain::{Infix, group};
use super::rule::{
    Rule, State, binder, checked, constructor, datum, keyword, located, name, negative, nested,
    wildcard, word, wrong,
};
use super::ty::annotated;
use crate::calculus::error::{Error, Fault, Result, Span};
use crate::calculus::syntax::lex::Version;
use crate::calculus::syntax::{Binary, Kind, Name, Term};

pub(super) fn pattern<'a>() -> Rule<'a, Term> {
    let pattern = recursive(|pattern| {
        let atom = atom(pattern.boxed());
        let argument = atom.clone().or(negative()).labelled("a pattern");
        let applied = constructor(true).then(argument);
        // `C _` fits a constructor whether it has an argument or not.
        let constant = constructor(false).then_ignore(word("_"));
        let unknown =
            name(|name, words| (name.is_capitalised() && words.is_variable(&name)).then_some(name));
        let unknown = (unknown.map_with(|name, e| (name, e.span())))
            .then_ignore(keyword("as").or(keyword("when")).not().then(atom.clone()));
        let item = choice((
            located(applied.map(|(it, argument)| Kind::Construct(it, Some(argument)))),
            located(constant.map(|it| Kind::Construct(it, None))),
            checked(unknown, |(name, span), _, _| Err(undeclared(&name, span))),
            atom,
            negative(),
        ));
        let item = item.labelled("a pattern").boxed();
        let infix = choice((
            word("::").to(Infix::Strict(Binary::Cons)),
            word(",").to(Infix::Comma),
            word("|").to(Infix::Alternative),
        ));
        let link = infix
            .then(item.clone())
            .or(keyword("as").to(Infix::As).then(binder()));
        let chain = item.then(link.labelled("more of the pattern").repeated().collect());
        nested(checked(chain, |(first, rest), _, _| group(first, rest)))
    });
    checked(pattern, |pattern, _, _| linear(pattern))
}

fn atom<'a>(pattern: Rule<'a, Term>) -> Rule<'a, Term> {
    choice((
        datum(pattern.clone(), annotated(pattern)),
        binder(),
        wildcard(),
    ))
    .boxed()
}

pub(super) fn parameters<'a>(least: usize) -> Rule<'a, Vec<Term>> {
    let parameter = atom(pattern()).labelled("a parameter");
    parameter.repeated().at_least(least).collect().boxed()
}

/// The pattern of an arm. A variable with a capital letter there is far more likely to be a misspelt
/// constructor, which would fit every value.
pub(super) fn case<'a>() -> Rule<'a, Term> {
    checked(pattern(), |pattern: Term, _, state: &State| {
        for term in pattern
            .subterms()
            .filter(|_| state.version == Version::Current)
        {
            if let Some(name) = term.name().filter(|name| name.is_capitalised()) {
                return Err(undeclared(name, term.span()));
            }
        }
        Ok(pattern)
    })
}

fn undeclared(name: &Name, span: Span) -> Error {
    Error::new(
        Fault::Scope,
        span,
        format!("the constructor `{name}` is not declared"),
    )
}

/// `pattern`, if it binds each variable once, whichever of its alternatives fits.
pub(super) fn linear(pattern: Term) -> Result<Term> {
    bound(&pattern).map(|_| pattern)
}

fn bound(pattern: &Term) -> Result<BTreeSet<Name>> {
    let mut names: BTreeSet<Name> = pattern.name().into_iter().cloned().collect();
    let is_or = matches!(pattern.kind(), Kind::Or(..));
    for (index, part) in pattern.parts().iter().enumerate() {
        let mut more = ctl::grow(|| bound(&part.body))?;
        if is_or && index > 0 {
            if let Some(name) = names.symmetric_difference(&more).next() {
                let message = format!("`{name}` must be bound on both sides of `|`");
                return Err(wrong(pattern.span(), message));
            }
            continue;
        }
        // The smaller set moves, or a long list would take quadratic time.
        if more.len() > names.len() {
            std::mem::swap(&mut names, &mut more);
        }
        if let Some(name) = more.into_iter().find(|name| !names.insert(name.clone())) {
            return Err(wrong(
                pattern.span(),
                format!("this pattern binds `{name}` twice"),
            ));
        }
    }
    Ok(names)
}
