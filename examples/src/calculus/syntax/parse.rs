//! From tokens to phrases.
//!
//! One token decides each choice, and nothing that nests is tried twice, so the time is linear.

use std::cell::Cell;
use std::collections::HashSet;

use chumsky::error::{RichPattern, RichReason};
use chumsky::input::MappedInput;
use chumsky::inspector::RollbackState;
use chumsky::prelude::*;

use super::lex::{TOO_LARGE, Token, lex};
use super::operator::Precedence;
use super::{Arm, Binary, Head, Kind, Literal, Name, Phrase, Term, Type, Unary};
use crate::calculus::error::{Error, Fault, Result, Span};
use crate::calculus::limits::{NESTING, PHRASES, exceeded};

type Tokens<'a> = MappedInput<'a, Token, Span, &'a [(Token, Span)]>;
/// The state is the depth of nesting.
type Extra<'a> = extra::Full<Rich<'a, Token>, RollbackState<usize>, ()>;
type Rule<'a, T> = Boxed<'a, 'a, Tokens<'a>, T, Extra<'a>>;

/// The stack that one level of nesting may take, in a debug build.
const FRAME: usize = 64 << 10;
const TOO_DEEP: &str = "too deep";

/// Reads a program: phrases, each ended by `;;` or by the end of the text.
pub fn parse(text: &str) -> Result<Vec<Phrase>> {
    let tokens = lex(text)?;
    let end = tokens.last().map_or(0, |(_, span)| span.end);
    let input = tokens[..].split_token_span(Span::from(end..end));
    // The recursion is inside chumsky, out of reach of `ctl::grow`, so the stack is sized ahead.
    let phrases = ctl::on_stack((16 + tokens.len().min(NESTING)) * FRAME, || {
        let result = program().parse_with_state(input, &mut RollbackState(0));
        result.into_result().map_err(|errors| explain(&errors[0]))
    })?;
    match phrases.get(PHRASES) {
        Some(extra) => Err(exceeded(
            extra.term.span(),
            "the program",
            PHRASES,
            "phrases",
        )),
        None => Ok(phrases),
    }
}

fn explain(error: &Rich<'_, Token>) -> Error {
    let span = *error.span();
    let message = match error.reason() {
        RichReason::Custom(message) if message == TOO_DEEP => {
            return exceeded(span, "the program", NESTING, "levels of nesting");
        }
        RichReason::Custom(message) => message.clone(),
        RichReason::ExpectedFound { found, .. } => {
            let wanted = error.expected().filter_map(|pattern| match pattern {
                RichPattern::Token(token) => Some(token.to_string()),
                RichPattern::Label(label) => Some(label.to_string()),
                _ => None,
            });
            let mut wanted: Vec<_> = wanted.collect();
            wanted.sort();
            wanted.dedup();
            let found = found.as_deref();
            let found = found.map_or("the end of the input".into(), Token::to_string);
            format!("expected {}, but found {found}", wanted.join(" or "))
        }
    };
    Error::new(Fault::Syntax, span, message)
}

fn program<'a>() -> Rule<'a, Vec<Phrase>> {
    let term = term();
    let definition = binding(term.clone()).then(word("in").ignore_then(term.clone()).or_not());
    let definition = definition.validate(|((pattern, bound), body), e, out| match body {
        Some(body) => Phrase::from(let_in(pattern, bound, body, e.span())),
        None => {
            if pattern.name().is_none() && *pattern.kind() != Kind::Wildcard {
                out.emit(Rich::custom(pattern.span(), "a definition needs a name"));
            }
            let name = pattern.name().cloned();
            Phrase { name, term: bound }
        }
    });
    let phrase = definition.or(word("let").not().ignore_then(term).map(Phrase::from));
    // A `#` is the prompt of a pasted transcript.
    let phrase = word("#").or_not().ignore_then(phrase).labelled("a term");
    let phrases = phrase.separated_by(word(";;").repeated().at_least(1));
    phrases.at_least(1).allow_trailing().collect().boxed()
}

fn term<'a>() -> Rule<'a, Term> {
    let term = recursive(|term| {
        let term: Rule<'a, Term> = term.boxed();
        let minus = word("-").then(select! { Token::Int(_) => () }.not());
        let operand = choice((open(term.clone()), application(term), negative()));
        let negations = minus.repeated().foldr_with(operand, |_, operand, e| {
            Term::new(Kind::Unary(Unary::Negate, operand), e.span())
        });
        let operand = negations.labelled("a term").boxed();
        let rest = infix().then(operand.clone()).repeated().collect();
        // Were a bad operand merely left unread, each enclosing term would try it again.
        let chain = operand.then(rest).then_ignore(infix().not());
        nested(chain.map(|(first, rest)| group(first, rest)).boxed())
    });
    term.boxed()
}

/// The forms that run as far to the right as they can.
fn open<'a>(term: Rule<'a, Term>) -> Rule<'a, Term> {
    let after = |keyword: &'static str| word(keyword).ignore_then(term.clone());
    let arm = (pattern().then(after("->"))).map(|(pattern, body)| Arm { pattern, body });
    let arms = arm.separated_by(word("|")).allow_leading().at_least(1);
    let arms = arms.collect().then_ignore(word("|").not()).boxed();

    let fun = word("fun").ignore_then(parameters(1)).then(after("->"));
    let fun = fun.map_with(|(parameters, body), e| curry(parameters, body, e.span()));
    let let_ = binding(term.clone()).then(after("in"));
    let let_ = let_.map_with(|((pattern, bound), body), e| let_in(pattern, bound, body, e.span()));
    let if_ = after("if").then(after("then")).then(after("else"));
    let match_ = after("match").then_ignore(word("with")).then(arms.clone());
    let others = choice((
        word("function").ignore_then(arms).map(Kind::Fun),
        if_.map(|((test, yes), no)| Kind::If(test, yes, no)),
        match_.map(|(subject, arms)| Kind::Match(subject, arms)),
    ));
    choice((fun, let_, located(others))).boxed()
}

/// `let rec f x y : t = e`, as the pattern `f` and the term that it binds.
fn binding<'a>(term: Rule<'a, Term>) -> Rule<'a, (Term, Term)> {
    let left = word("rec").or_not().then(pattern()).then(parameters(0));
    let right = annotation().then_ignore(word("=")).then(term);
    let binding = word("let").ignore_then(left).then(right);
    let binding = binding.validate(|(((rec, pattern), parameters), (ty, body)), e, out| {
        if pattern.name().is_none() && (rec.is_some() || !parameters.is_empty()) {
            out.emit(Rich::custom(pattern.span(), "a function needs a name"));
        }
        let body = curry(parameters, annotate(body, ty), e.span());
        if rec.is_none() {
            return (pattern, body);
        }
        let mut bare = &body;
        while let Kind::Annotated(inner, _) = bare.kind() {
            bare = inner;
        }
        if !matches!(bare.kind(), Kind::Fun(_)) {
            out.emit(Rich::custom(
                body.span(),
                "`let rec` defines functions only",
            ));
        }
        let name = pattern.clone();
        (name, Term::new(Kind::Fix(Arm { pattern, body }), e.span()))
    });
    binding.boxed()
}

fn application<'a>(term: Rule<'a, Term>) -> Rule<'a, Term> {
    let atom = atom(term.clone());
    let fun = |parameter: Rule<'a, Term>| {
        let fun = word("fun").ignore_then(parameter).then_ignore(word("->"));
        fun.then(term.clone()).delimited_by(word("("), word(")"))
    };
    let unit = word("(").then(word(")")).to(Kind::Literal(Literal::Unit));
    let thunk = fun(located(unit).or(wildcard()).labelled("`()`").boxed()).map(|(_, body)| body);
    let reset = select! { Token::Reset(level) => level }.then(thunk.clone());
    let shift0 = word("shift0").ignore_then(fun(variable().or(wildcard()).boxed()));
    let throw = word("throw").ignore_then(variable()).then(atom.clone());
    let special = choice((
        reset.map(|(level, body)| Kind::Reset(level, body)),
        word("reset0").ignore_then(thunk).map(Kind::Reset0),
        shift0.map(|(pattern, body)| Kind::Shift0(Arm { pattern, body })),
        throw.map(|(k, value)| Kind::Throw(k, value)),
    ));
    let call = primitive()
        .map_with(|op, e| (op, e.span()))
        .then(atom.clone().or_not());
    let call = call.map_with(|((op, span), operand), e| match operand {
        Some(operand) => Term::new(Kind::Unary(op, operand), e.span()),
        None => first_class(op, span),
    });
    let apply = |f, argument, span| Term::new(Kind::App(f, argument), span);
    let head = choice((located(special), call, atom.clone()));
    let arguments = atom.labelled("an argument").repeated();
    (head.foldl_with(arguments, move |f, argument, e| {
        apply(f, argument, e.span())
    }))
    .boxed()
}

fn atom<'a>(term: Rule<'a, Term>) -> Rule<'a, Term> {
    let quote = term.clone().delimited_by(word(".<"), word(">."));
    let shift = select! { Token::Shift(level) => Kind::Shift(level) };
    let plain = choice((
        datum(term),
        located(quote.map(Kind::Quote).or(shift)),
        primitive().map_with(|op, e| first_class(op, e.span())),
    ));
    let splice = word(".~").ignore_then(plain.clone().labelled("an argument"));
    plain.or(located(splice.map(Kind::Splice))).boxed()
}

/// What terms and patterns share: constants, variables, lists and parentheses around `inner`.
fn datum<'a>(inner: Rule<'a, Term>) -> Rule<'a, Term> {
    let constant = select! {
        Token::Word("true") => Literal::Bool(true),
        Token::Word("false") => Literal::Bool(false),
        Token::String(text) => Literal::String(text),
    };
    let constant = located(constant.or(integer(1)).map(Kind::Literal));
    let contents = inner.clone().then(annotation()).or_not();
    let parenthesised = contents.delimited_by(word("("), word(")"));
    let parenthesised = parenthesised.map_with(|contents, e| match contents {
        Some((term, ty)) => annotate(term, ty),
        None => Term::new(Kind::Literal(Literal::Unit), e.span()),
    });
    let items = inner.separated_by(word(";")).allow_trailing().collect();
    let list = items.delimited_by(word("["), word("]"));
    let list = list.map_with(|items: Vec<Term>, e| {
        let nil = Term::new(Kind::Literal(Literal::Nil), e.span());
        let cons = |tail: Term, head| tail.with(Kind::Binary(Binary::Cons, head, tail.clone()));
        items.into_iter().rfold(nil, cons)
    });
    choice((constant, variable(), parenthesised, list)).boxed()
}

fn pattern<'a>() -> Rule<'a, Term> {
    let pattern = recursive(|pattern| {
        let item = choice((datum(pattern.boxed()), wildcard(), negative())).labelled("a pattern");
        let cons = word("::").to(Infix::Strict(Binary::Cons));
        let chain = item.clone().then(cons.then(item).repeated().collect());
        nested(chain.map(|(first, rest)| group(first, rest)).boxed())
    });
    let linear = pattern.validate(|pattern: Term, _, out| {
        let mut seen = HashSet::new();
        if let Some(name) = pattern.variables().find(|name| !seen.insert(name.clone())) {
            let message = format!("this pattern binds `{name}` twice");
            out.emit(Rich::custom(pattern.span(), message));
        }
        pattern
    });
    linear.boxed()
}

fn parameters<'a>(least: usize) -> Rule<'a, Vec<Term>> {
    let parameter = datum(pattern()).or(wildcard()).labelled("a parameter");
    parameter.repeated().at_least(least).collect().boxed()
}

fn annotation<'a>() -> Rule<'a, Option<Type>> {
    word(":").ignore_then(ty()).or_not().boxed()
}

fn ty<'a>() -> Rule<'a, Type> {
    let ty = recursive(|ty| {
        let named = |name: &'static str, head: Head| just(Token::Name(name.into())).to(head);
        let base = choice((
            named("unit", Head::Unit),
            named("bool", Head::Bool),
            named("int", Head::Int),
            named("string", Head::String),
        ));
        let atom = choice((
            base.map(|head| Type::con(head, [])),
            select! { Token::TypeVar(name) => Type::Var(name) },
            ty.delimited_by(word("("), word(")")),
        ));
        let suffixes = named("list", Head::List).or(named("code", Head::Code));
        let tight =
            (atom.labelled("a type")).foldl(suffixes.repeated(), |t, head| Type::con(head, [t]));
        let side = tight.clone().then(word("/").ignore_then(tight).or_not());
        let sides = side.separated_by(word("->")).at_least(1).collect();
        let function = sides.validate(|sides, e, out| {
            arrows(sides).unwrap_or_else(|| {
                let message = "answer types come in pairs, as in `s / a -> t / b`";
                out.emit(Rich::custom(e.span(), message));
                Type::con(Head::Unit, [])
            })
        });
        nested(function.boxed())
    });
    ty.boxed()
}

/// Joins the types between arrows. The last two may both have an answer type.
fn arrows(mut sides: Vec<(Type, Option<Type>)>) -> Option<Type> {
    let mut ty = match sides.pop()? {
        (t, None) => t,
        (t, Some(beta)) => {
            let (s, alpha) = sides.pop()?;
            Type::con(Head::Modifier, [s, alpha?, t, beta])
        }
    };
    for (s, answer) in sides.into_iter().rev() {
        ty = answer.is_none().then(|| Type::con(Head::Arrow, [s, ty]))?;
    }
    Some(ty)
}

#[derive(Clone, Copy)]
enum Infix {
    Strict(Binary),
    And,
    Or,
}

impl Infix {
    fn precedence(self) -> Precedence {
        match self {
            Self::Strict(op) => op.precedence(),
            Self::And => Precedence::And,
            Self::Or => Precedence::Or,
        }
    }

    fn join(self, left: Term, right: Term) -> Term {
        let span = Span::from(left.span().start..right.span().end);
        let truth = |value: bool| Term::new(Kind::Literal(Literal::Bool(value)), span);
        let kind = match self {
            Self::Strict(op) => Kind::Binary(op, left, right),
            Self::And => Kind::If(left, right, truth(false)),
            Self::Or => Kind::If(left, truth(true), right),
        };
        Term::new(kind, span)
    }
}

fn infix<'a>() -> Rule<'a, Infix> {
    let strict = choice(Binary::ALL.map(|op| word(op.symbol()).to(Infix::Strict(op))));
    let infix = choice((strict, word("&&").to(Infix::And), word("||").to(Infix::Or)));
    infix.labelled("an operator").boxed()
}

/// Groups a chain of operators by precedence, with no recursion however long it is.
fn group(first: Term, rest: Vec<(Infix, Term)>) -> Term {
    let mut waiting: Vec<(Term, Infix)> = Vec::new();
    let mut current = first;
    for (next, operand) in rest {
        let level = next.precedence();
        while let Some((left, op)) = waiting.pop_if(|(_, op)| {
            op.precedence() > level || (op.precedence() == level && !level.groups_to_the_right())
        }) {
            current = op.join(left, current);
        }
        waiting.push((current, next));
        current = operand;
    }
    (waiting.into_iter()).rfold(current, |right, (left, op)| op.join(left, right))
}

/// `inner`, one level deeper.
///
/// The parser comes back to an earlier place only after an error. Reading on from there would find
/// that error again, at every level, so it stops instead. The error further on is the one reported.
fn nested<'a, T: 'a>(inner: Rule<'a, T>) -> Rule<'a, T> {
    let step = |by: isize| {
        empty::<Tokens<'a>, Extra<'a>>().try_map_with(move |(), e| {
            let span = e.span();
            let RollbackState(depth) = e.state();
            *depth = depth.saturating_add_signed(by);
            match *depth <= NESTING {
                true => Ok(()),
                false => Err(Rich::custom(span, TOO_DEEP)),
            }
        })
    };
    let furthest = Cell::new(0);
    let onwards = empty::<Tokens<'a>, Extra<'a>>().try_map_with(move |(), e| {
        let span = e.span();
        furthest.set(span.start.max(furthest.get()));
        match furthest.get() == span.start {
            true => Ok(()),
            false => Err(Rich::custom(span, "there is an error further on")),
        }
    });
    let enter = onwards.ignore_then(step(1));
    enter.ignore_then(inner).then_ignore(step(-1)).boxed()
}

fn word<'a>(word: &'static str) -> impl Parser<'a, Tokens<'a>, (), Extra<'a>> + Clone {
    just(Token::Word(word)).ignored()
}

fn located<'a>(kind: impl Parser<'a, Tokens<'a>, Kind, Extra<'a>> + 'a) -> Rule<'a, Term> {
    kind.map_with(|kind, e| Term::new(kind, e.span())).boxed()
}

fn variable<'a>() -> Rule<'a, Term> {
    located(select! { Token::Name(name) => Kind::Var(Name::from(&*name)) }.labelled("a name"))
}

fn wildcard<'a>() -> Rule<'a, Term> {
    located(word("_").to(Kind::Wildcard))
}

fn integer<'a>(sign: i128) -> Rule<'a, Literal> {
    let digits = select! { Token::Int(n) => i128::from(n) };
    let integer = digits.validate(move |n, e, out| {
        Literal::Int(i64::try_from(sign * n).unwrap_or_else(|_| {
            out.emit(Rich::custom(e.span(), TOO_LARGE));
            0
        }))
    });
    integer.labelled("an integer").boxed()
}

fn negative<'a>() -> Rule<'a, Term> {
    located(word("-").ignore_then(integer(-1)).map(Kind::Literal))
}

fn primitive<'a>() -> Rule<'a, Unary> {
    choice([Unary::Not, Unary::StringOfInt].map(|op| word(op.symbol()).to(op))).boxed()
}

/// `fun x -> op x`
fn first_class(op: Unary, span: Span) -> Term {
    let x = Term::new(Kind::Var("x".into()), span);
    curry(vec![x.clone()], Term::new(Kind::Unary(op, x), span), span)
}

fn curry(parameters: Vec<Term>, body: Term, span: Span) -> Term {
    let fun = |body, pattern| Term::new(Kind::Fun(vec![Arm { pattern, body }]), span);
    parameters.into_iter().rfold(body, fun)
}

fn annotate(term: Term, ty: Option<Type>) -> Term {
    match ty {
        Some(ty) => term.with(Kind::Annotated(term.clone(), ty)),
        None => term,
    }
}

fn let_in(pattern: Term, bound: Term, body: Term, span: Span) -> Term {
    match bound.kind() {
        Kind::Fix(fix) if fix.pattern == pattern && pattern == body => bound,
        _ => Term::new(Kind::Let(bound, Arm { pattern, body }), span),
    }
}
