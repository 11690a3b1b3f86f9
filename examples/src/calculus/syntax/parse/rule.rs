//! What the rules of the grammar share: their state, their errors, and the smallest of them.

use std::rc::Rc;

use chumsky::error::{LabelError, RichPattern};
use chumsky::input::{InputRef, MappedInput};
use chumsky::inspector::SimpleState;
use chumsky::prelude::*;
use chumsky::primitive::select;
use itertools::Itertools;

use crate::calculus::error::{Error, Fault, Result, Span};
use crate::calculus::limits::NESTING;
use crate::calculus::syntax::lex::{TOO_LARGE, Token, Version};
use crate::calculus::syntax::{Binary, Constructor, Kind, Literal, Name, Term, Vocabulary};

type Tokens<'a> = MappedInput<'a, Token, Span, &'a [(Token, Span)]>;
type Extra<'a> = extra::Full<Rich<'a, Token>, SimpleState<State>, ()>;
pub(super) type Rule<'a, T> = Boxed<'a, 'a, Tokens<'a>, T, Extra<'a>>;

/// What the rules know beside the tokens.
pub(super) struct State {
    pub version: Version,
    pub vocabulary: Vocabulary,
    depth: usize,
    /// The last place where a [`nested`] rule has started.
    furthest: usize,
    /// The first thing that fits the grammar and is wrong all the same.
    refusal: Option<Error>,
}

impl State {
    pub fn new(version: Version, vocabulary: Vocabulary) -> SimpleState<Self> {
        SimpleState(Self {
            version,
            vocabulary,
            depth: 0,
            furthest: 0,
            refusal: None,
        })
    }
}

/// What `rule` makes of all of `tokens`.
pub(super) fn apply<'a, T>(
    rule: &Rule<'a, T>,
    tokens: &'a [(Token, Span)],
    state: &mut SimpleState<State>,
) -> Result<T> {
    for (token, span) in tokens {
        if let (Token::Bad(_, span), _) | (Token::Unclosed(_), span) = (token, span) {
            return Err(wrong(*span, token.to_string()));
        }
    }
    let end = tokens.last().map_or(0, |(_, span)| span.end);
    let input = tokens.split_token_span(Span::from(end..end));
    let result = rule.parse_with_state(input, state).into_result();
    match state.refusal.take() {
        Some(error) => Err(error),
        None => result.map_err(|errors| explain(&errors[0])),
    }
}

fn explain(error: &Rich<'_, Token>) -> Error {
    let wanted = error.expected().filter_map(|pattern| match pattern {
        RichPattern::Token(token) => Some(token.to_string()),
        RichPattern::Label(label) => Some(label.to_string()),
        _ => None,
    });
    let wanted = wanted.sorted().dedup().join(" or ");
    let found = error
        .found()
        .map_or("the end of the input".into(), Token::to_string);
    wrong(
        *error.span(),
        format!("expected {wanted}, but found {found}"),
    )
}

pub(super) fn wrong(span: Span, message: impl Into<String>) -> Error {
    Error::new(Fault::Syntax, span, message)
}

/// `rule`, and then `check` of what it gives. An error there is the error of the whole phrase.
pub(super) fn checked<'a, T: 'a, U: 'a>(
    rule: impl Parser<'a, Tokens<'a>, T, Extra<'a>> + 'a,
    check: impl Fn(T, Span, &State) -> Result<U> + 'a,
) -> Rule<'a, U> {
    let rule = rule.validate(move |found, e, _| {
        let (span, state) = (e.span(), e.state());
        let result = check(found, span, state);
        result
            .map_err(|error| _ = state.refusal.get_or_insert(error))
            .ok()
    });
    rule.filter_map(|result| result).boxed()
}

/// `inner`, one level deeper.
///
/// The parser comes back to an earlier place only after an error. Reading on from there would find
/// that error again, at every level, so it stops instead. The error further on is the one reported.
pub(super) fn nested<'a, T: 'a>(inner: Rule<'a, T>) -> Rule<'a, T> {
    // A failure that is an `Option` leaves its error in place, further on than any made here.
    let inner = inner.or_not();
    let rule = custom(move |input: &mut InputRef<'a, '_, Tokens<'a>, Extra<'a>>| {
        let span = input.span_since(&input.cursor());
        let state = input.state();
        state.furthest = state.furthest.max(span.start);
        if let Err(error) = NESTING.check(state.depth + 1, "the program", span) {
            state.refusal.get_or_insert(error);
        }
        let mut result = None;
        if state.refusal.is_none() && state.furthest == span.start {
            state.depth += 1;
            result = ctl::grow(|| input.parse(&inner))?;
            input.state().depth -= 1;
        }
        let nothing: [RichPattern<'a, Token>; 0] = [];
        result.ok_or_else(|| {
            LabelError::<Tokens<'a>, _>::expected_found(nothing, input.peek_maybe(), span)
        })
    });
    rule.boxed()
}

/// `inner`, after which the keywords that its variables were named for are keywords again.
pub(super) fn scoped<'a, T: 'a>(inner: Rule<'a, T>) -> Rule<'a, T> {
    let before =
        empty::<Tokens<'a>, Extra<'a>>().validate(|(), e, _| e.state().vocabulary.keywords);
    let restored = before.then(inner).validate(|(keywords, result), e, _| {
        e.state().vocabulary.keywords = keywords;
        result
    });
    restored.boxed()
}

pub(super) fn word<'a>(word: &'static str) -> Rule<'a, ()> {
    just(Token::Word(word)).ignored().boxed()
}

/// A name of which `meaning` makes something.
pub(super) fn name<'a, T: 'a>(
    meaning: impl Fn(Name, &mut Vocabulary) -> Option<T> + 'a,
) -> Rule<'a, T> {
    let rule = select::<_, Tokens<'a>, T, Extra<'a>>(move |token, e| match token {
        Token::Name(name) => meaning(name, &mut e.state().vocabulary),
        _ => None,
    });
    rule.boxed()
}

/// A word that is a keyword unless a variable of that name is in scope.
pub(super) fn keyword<'a>(word: &'static str) -> Rule<'a, ()> {
    let rule = name(move |name, words| {
        (name.text() == word && words.keywords.contains(&name)).then_some(())
    });
    rule.labelled(format!("`{word}`")).boxed()
}

/// A use of a variable.
pub(super) fn variable<'a>() -> Rule<'a, Term> {
    let rule = name(|name, words| words.is_variable(&name).then_some(Kind::Var(name)));
    located(rule.labelled("a name"))
}

/// A variable that is being bound. It may have the name of a keyword.
pub(super) fn binder<'a>() -> Rule<'a, Term> {
    let rule = name(|name, words| {
        words.keywords.remove(&name);
        words.is_variable(&name).then_some(Kind::Var(name))
    });
    located(rule.labelled("a name"))
}

/// A constructor that takes an argument, or one that takes none.
pub(super) fn constructor<'a>(with_argument: bool) -> Rule<'a, Rc<Constructor>> {
    name(move |name, words| {
        let found = words.constructors.get(&name)?;
        (found.argument.is_some() == with_argument).then(|| found.clone())
    })
}

pub(super) fn wildcard<'a>() -> Rule<'a, Term> {
    located(word("_").to(Kind::Wildcard))
}

pub(super) fn located<'a>(
    kind: impl Parser<'a, Tokens<'a>, Kind, Extra<'a>> + 'a,
) -> Rule<'a, Term> {
    kind.map_with(|kind, e| Term::new(kind, e.span())).boxed()
}

/// What terms and patterns share: constants, lists of `item`, and `inner` in parentheses.
pub(super) fn datum<'a>(item: Rule<'a, Term>, inner: Rule<'a, Term>) -> Rule<'a, Term> {
    let constant = select! {
        Token::Word("true") => Literal::Bool(true),
        Token::Word("false") => Literal::Bool(false),
        Token::String(text) => Literal::String(text),
    };
    let constant = constant.or(integer(1)).map(Kind::Literal);
    let constant = constant.or(constructor(false).map(|it| Kind::Construct(it, None)));
    let items = item.separated_by(word(";")).allow_trailing().collect();
    let list = items.delimited_by(word("["), word("]"));
    let list = list.map_with(|items: Vec<Term>, e| {
        let nil = Term::new(Kind::Literal(Literal::Nil), e.span());
        let cons = |tail: Term, head| tail.with(Kind::Binary(Binary::Cons, head, tail.clone()));
        items.into_iter().rfold(nil, cons)
    });
    choice((
        located(constant),
        enclosed(word("("), inner, word(")")),
        list,
    ))
    .boxed()
}

/// `inner` between `open` and `close`, or `()` if nothing is between them.
pub(super) fn enclosed<'a>(
    open: Rule<'a, ()>,
    inner: Rule<'a, Term>,
    close: Rule<'a, ()>,
) -> Rule<'a, Term> {
    let contents = inner.or_not().delimited_by(open, close);
    (contents.map_with(|contents, e| contents.unwrap_or_else(|| unit(e.span())))).boxed()
}

pub(super) fn unit(span: Span) -> Term {
    Term::new(Kind::Literal(Literal::Unit), span)
}

pub(super) fn negative<'a>() -> Rule<'a, Term> {
    located(word("-").ignore_then(integer(-1)).map(Kind::Literal))
}

fn integer<'a>(sign: i128) -> Rule<'a, Literal> {
    let digits = select! { Token::Int(n) => i128::from(n) }.labelled("an integer");
    checked(digits, move |n, span, _| {
        let n = i64::try_from(sign * n).map_err(|_| wrong(span, TOO_LARGE))?;
        Ok(Literal::Int(n))
    })
}
