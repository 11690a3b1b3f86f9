//! The grammar of phrases.

use chumsky::prelude::*;

use super::rule::{Rule, checked, keyword, name, scoped, word, wrong};
use super::term::{Terms, let_in};
use super::ty::{ty, type_name};
use crate::calculus::syntax::lex::Token;
use crate::calculus::syntax::vocabulary::{Body, Draft, Variant};
use crate::calculus::syntax::{AnswerTypes, Head, Phrase, Type};

/// What stands before a `;;`, which may be nothing.
pub(super) fn phrase<'a>() -> Rule<'a, Option<Phrase>> {
    let terms = Terms::new();
    let body = word("in").ignore_then(terms.sequence.clone());
    let definition = terms.binding().then(body.or_not());
    let definition = definition.map_with(|(binding, body), e| match body {
        Some(body) => let_in(binding, body, e.span()).into(),
        None => binding,
    });
    let term = word("let")
        .not()
        .ignore_then(terms.sequence)
        .map(Into::into);
    let binding = scoped(definition.or(term).boxed()).map(Phrase::Binding);
    let phrase = choice((types(), exception(), directive(), binding)).labelled("a term");
    // A `#` is the prompt of a pasted transcript.
    let phrase = word("#")
        .labelled("a term")
        .or_not()
        .ignore_then(phrase.or_not());
    phrase.then_ignore(word(";;").or(end())).boxed()
}

fn types<'a>() -> Rule<'a, Phrase> {
    let variable = select! { Token::TypeVar(name) => name }.labelled("a type variable");
    let several = variable.separated_by(word(",")).at_least(1).collect();
    let parameters =
        (variable.map(|only| vec![only])).or(several.delimited_by(word("("), word(")")));
    let variants = variant()
        .separated_by(word("|"))
        .allow_leading()
        .at_least(1);
    // Caml Light writes an abbreviation with `==`.
    let abbreviation = word("=").labelled("a type").or_not().ignore_then(ty());
    let body = (variants.collect().map(Body::Variants)).or(abbreviation.map(Body::Abbreviation));
    let draft = parameters
        .or_not()
        .then(type_name())
        .then_ignore(word("="))
        .then(body);
    let draft = draft.map_with(|((parameters, name), body), e| Draft {
        name,
        parameters: parameters.unwrap_or_default(),
        body,
        span: e.span(),
    });
    let drafts =
        keyword("type").ignore_then(draft.separated_by(keyword("and")).at_least(1).collect());
    checked(drafts, |drafts: Vec<Draft>, _, state| {
        state.vocabulary.declare(&drafts).map(Phrase::Types)
    })
}

fn exception<'a>() -> Rule<'a, Phrase> {
    checked(
        keyword("exception").ignore_then(variant()),
        |variant, _, state| {
            let result = Type::con(Head::Exception, []);
            state
                .vocabulary
                .constructor(&variant, &[], &result)
                .map(Phrase::Exception)
        },
    )
}

fn variant<'a>() -> Rule<'a, Variant> {
    let name = name(|name, _| name.is_capitalised().then_some(name));
    let argument = keyword("of").ignore_then(ty()).or_not();
    let variant = name
        .labelled("a constructor with a capital letter")
        .then(argument);
    (variant.map_with(|(name, argument), e| Variant {
        name,
        argument,
        span: e.span(),
    }))
    .boxed()
}

fn directive<'a>() -> Rule<'a, Phrase> {
    let setting = select! { Token::String(text) => text }.labelled(r#"`"all"` or `"none"`"#);
    let setting = checked(setting, |text, span, _| match &*text {
        "all" => Ok(AnswerTypes::All),
        "none" => Ok(AnswerTypes::None),
        _ => Err(wrong(span, r#"`#answer` takes "all" or "none""#)),
    });
    word("#answer")
        .ignore_then(setting)
        .map(Phrase::Directive)
        .boxed()
}
