//! The grammar of terms.

use std::rc::Rc;

use chumsky::prelude::*;

use super::chain::{Infix, group};
use super::pattern::{case, linear, parameters, pattern};
use super::rule::{
    Rule, binder, checked, constructor, datum, enclosed, keyword, located, negative, nested,
    scoped, unit, variable, wildcard, word, wrong,
};
use super::ty::{annotate, annotated, annotation};
use crate::calculus::error::{Result, Span};
use crate::calculus::syntax::lex::Token;
use crate::calculus::syntax::{
    Arm, Binary, Binding, Constructor, Direction, Effect, Kind, Literal, Term, Unary,
};

/// The two rules that terms nest by.
#[derive(Clone)]
pub(super) struct Terms<'a> {
    /// A term that stops at a `;`, as an item of a list and a branch of an `if` do.
    item: Rule<'a, Term>,
    /// `item; item`
    pub sequence: Rule<'a, Term>,
}

impl<'a> Terms<'a> {
    pub fn new() -> Self {
        let item = recursive(|item| {
            let terms = Self::around(item.boxed());
            let minus = word("-")
                .then(select! { Token::Int(_) => () }.not())
                .labelled("a term");
            let operand =
                choice((terms.open(), terms.application(), negative())).labelled("a term");
            let negations = minus.repeated().foldr_with(operand, |_, operand, e| {
                Term::new(Kind::Unary(Unary::Negate, operand), e.span())
            });
            let operand = negations.boxed();
            let rest = infix().then(operand.clone()).repeated().collect();
            // Were a bad operand merely left unread, each enclosing term would try it again.
            let chain = operand.then(rest).then_ignore(infix().not());
            nested(scoped(checked(chain, |(first, rest), _, _| {
                group(first, rest)
            })))
        });
        Self::around(item.boxed())
    }

    fn around(item: Rule<'a, Term>) -> Self {
        let items = item.clone().separated_by(word(";")).allow_trailing();
        let sequence = items.at_least(1).collect().filter_map(|items: Vec<Term>| {
            items.into_iter().rev().reduce(|rest, first| {
                let span = Span::from(first.span().start..rest.span().end);
                Term::new(Kind::Sequence(first, rest), span)
            })
        });
        let sequence = sequence.boxed();
        Self { item, sequence }
    }

    fn after(&self, opener: Rule<'a, ()>) -> Rule<'a, Term> {
        opener.ignore_then(self.sequence.clone()).boxed()
    }

    /// The forms that start with a keyword. All but the loops run as far to the right as they can.
    fn open(&self) -> Rule<'a, Term> {
        let body = self.after(word("->"));
        let fun = word("fun").ignore_then(parameters(1)).then(body.clone());
        let fun = fun.map_with(|(parameters, body), e| curry(parameters, body, e.span()));
        let let_ = self.binding().then(self.after(word("in")));
        let let_ = let_.map_with(|(binding, body), e| let_in(binding, body, e.span()));

        let branch = |opener: &'static str| word(opener).ignore_then(self.item.clone());
        let otherwise = branch("else").map(Some).or(word("else").not().to(None));
        let if_ = self.after(word("if")).then(branch("then")).then(otherwise);
        let if_ = if_.map_with(|((test, yes), no), e| {
            Kind::If(test, yes, no.unwrap_or_else(|| unit(e.span())))
        });
        let arms = self.arms();
        let handled = |opener| {
            self.after(opener)
                .then_ignore(word("with"))
                .then(arms.clone())
        };
        let shift0 = word("shift0")
            .ignore_then(binder().or(wildcard()))
            .then(body);
        let others = choice((
            word("function").ignore_then(arms.clone()).map(Kind::Fun),
            if_,
            handled(word("match")).map(|(subject, arms)| Kind::Match(subject, arms)),
            handled(keyword("try")).map(|(body, arms)| Kind::Try(body, arms)),
            shift0.map(|(pattern, body)| Kind::Shift0(Arm { pattern, body })),
            self.loops(),
        ));
        choice((fun, let_, located(others))).boxed()
    }

    fn arms(&self) -> Rule<'a, Vec<Arm>> {
        let guard = self.after(keyword("when")).or_not();
        let arm = case().then(guard).then(self.after(word("->")));
        let arm = arm.map(|((pattern, guard), body)| match guard {
            Some(guard) => Arm {
                pattern,
                body: guard.with(Kind::When(guard.clone(), body)),
            },
            None => Arm { pattern, body },
        });
        let arms = scoped(arm.boxed())
            .separated_by(word("|"))
            .allow_leading()
            .at_least(1);
        arms.collect().then_ignore(word("|").not()).boxed()
    }

    fn loops(&self) -> Rule<'a, Kind> {
        // The thesis has no `done`: its loops end with their quote or their parentheses.
        let end = keyword("done")
            .or(word(">.").or(word(")")).rewind())
            .labelled("`done`");
        let body = self.after(keyword("do")).then_ignore(end).boxed();
        let direction = keyword("to")
            .to(Direction::Up)
            .or(keyword("downto").to(Direction::Down));
        let range = self
            .after(word("="))
            .then(direction)
            .then(self.sequence.clone());
        let for_ = keyword("for")
            .ignore_then(binder().or(wildcard()))
            .then(range)
            .then(body.clone());
        let for_ = for_.map(|((pattern, ((first, direction), last)), body)| {
            Kind::For(direction, first, last, Arm { pattern, body })
        });
        let while_ = self.after(keyword("while")).then(body);
        for_.or(while_.map(|(test, body)| Kind::While(test, body)))
            .boxed()
    }

    /// `let rec f x y : t = e and ...`, up to any `in`.
    pub fn binding(&self) -> Rule<'a, Binding> {
        let function = binder()
            .then_ignore(keyword("as").not())
            .then(parameters(1));
        let left = function.or(pattern().then(parameters(0)));
        let side = left.then(annotation()).then(self.after(word("=")));
        let side = checked(side, |(((pattern, parameters), ty), body), span, _| {
            if pattern.name().is_none() && !parameters.is_empty() {
                return Err(wrong(pattern.span(), "a function needs a name"));
            }
            Ok((pattern, curry(parameters, annotate(body, ty), span)))
        });
        let sides = side.separated_by(keyword("and")).at_least(1).collect();
        let binding = word("let").ignore_then(word("rec").or_not()).then(sides);
        checked(binding, |(rec, sides), span, _| {
            binding_of(rec.is_some(), sides, span)
        })
    }

    fn application(&self) -> Rule<'a, Term> {
        let atom = self.atom();
        let handler = word("fun")
            .ignore_then(binder().or(wildcard()))
            .then(self.after(word("->")));
        let shift0 =
            word("shift0").ignore_then(scoped(handler.boxed()).delimited_by(word("("), word(")")));
        let reset0 =
            word("reset0").ignore_then(atom.clone().or(self.item.clone()).labelled("a term"));
        let throw = word("throw").ignore_then(variable()).then(atom.clone());
        let special = choice((
            reset0.map(|body| Kind::Reset0(thunk_body(&body).unwrap_or(body))),
            shift0.map(|(pattern, body)| Kind::Shift0(Arm { pattern, body })),
            throw.map(|(k, value)| Kind::Throw(k, value)),
        ));
        let argument = atom.clone().labelled("an argument");
        let call = prefix().then(argument.clone().or_not());
        let call = call.map_with(|(prefix, operand), e| prefix.apply(operand, e.span()));
        let head = choice((located(special), call, atom));
        let apply = |f, argument, span| Term::new(Kind::App(f, argument), span);
        (head.foldl_with(argument.repeated(), move |f, argument, e| {
            apply(f, argument, e.span())
        }))
        .boxed()
    }

    fn atom(&self) -> Rule<'a, Term> {
        let items = self
            .item
            .clone()
            .separated_by(word(";"))
            .allow_trailing()
            .collect();
        let within = |open: &'static str, close: &'static str| {
            self.after(word(open)).then_ignore(word(close))
        };
        let others = choice((
            items
                .delimited_by(word("[|"), word("|]"))
                .map(|items| Kind::Effect(Effect::Array, items)),
            within(".<", ">.").map(Kind::Quote),
            select! { Token::Shift(level) => Kind::Shift(level) },
        ));
        let plain = choice((
            variable(),
            datum(self.item.clone(), annotated(self.sequence.clone())),
            enclosed(keyword("begin"), self.sequence.clone(), keyword("end")),
            located(others),
            prefix().map_with(|prefix, e| prefix.apply(None, e.span())),
        ));
        let get = |cell: Term| Kind::Effect(Effect::Get, vec![cell]);
        let operator = word("!")
            .to(get as fn(Term) -> Kind)
            .or(word(".~").to(Kind::Splice as fn(Term) -> Kind));
        let prefixed = (operator.labelled("an argument").repeated())
            .foldr_with(plain.labelled("an argument"), |kind, operand, e| {
                Term::new(kind(operand), e.span())
            });
        let indices = within(".(", ")").labelled("an operator").repeated();
        let indexed = prefixed.foldl_with(indices, |array, index, e| {
            Term::new(Kind::Effect(Effect::GetItem, vec![array, index]), e.span())
        });
        indexed.boxed()
    }
}

fn infix<'a>() -> Rule<'a, Infix> {
    let infix = select! {
        Token::Word("&&") => Infix::And,
        Token::Word("||") => Infix::Or,
        Token::Word(",") => Infix::Comma,
        Token::Word(":=") => Infix::Set,
        Token::Word("<-") => Infix::SetItem,
    };
    let strict = select! { Token::Word(symbol) => symbol }
        .filter_map(|symbol| Binary::ALL.into_iter().find(|op| op.symbol() == symbol));
    infix
        .or(strict.map(Infix::Strict))
        .labelled("an operator")
        .boxed()
}

/// A word that makes a form of the term after it. With no term there, it is a function that does so.
#[derive(Clone)]
enum Prefix {
    Unary(Unary),
    Constructor(Rc<Constructor>),
    Reset(u32),
}

fn prefix<'a>() -> Rule<'a, Prefix> {
    let reserved = select! {
        Token::Word("not") => Prefix::Unary(Unary::Not),
        Token::Word("string_of_int") => Prefix::Unary(Unary::StringOfInt),
        Token::Reset(level) => Prefix::Reset(level),
    };
    reserved
        .or(constructor(true).map(Prefix::Constructor))
        .boxed()
}

impl Prefix {
    fn apply(self, operand: Option<Term>, span: Span) -> Term {
        let Some(operand) = operand else {
            let x = Term::new(Kind::Var("x".into()), span);
            return curry(vec![x.clone()], self.apply(Some(x), span), span);
        };
        let kind = match self {
            Self::Unary(op) => Kind::Unary(op, operand),
            Self::Constructor(constructor) => Kind::Construct(constructor, Some(operand)),
            Self::Reset(level) => match thunk_body(&operand) {
                Some(body) => Kind::Reset(level, body),
                None if operand.is_value() => {
                    Kind::Reset(level, operand.with(Kind::App(operand.clone(), unit(span))))
                }
                // The thunk itself is computed outside the `reset`.
                None => Kind::App(self.apply(None, span), operand),
            },
        };
        Term::new(kind, span)
    }
}

/// The `e` of `fun () -> e` or of `fun _ -> e`.
fn thunk_body(term: &Term) -> Option<Term> {
    match term.kind() {
        Kind::Fun(arms)
            if let [Arm { pattern, body }] = &arms[..]
                && matches!(
                    pattern.kind(),
                    Kind::Wildcard | Kind::Literal(Literal::Unit)
                )
                && !matches!(body.kind(), Kind::When(..)) =>
        {
            Some(body.clone())
        }
        _ => None,
    }
}

fn curry(parameters: Vec<Term>, body: Term, span: Span) -> Term {
    let fun = |body, pattern| Term::new(Kind::Fun(vec![Arm { pattern, body }]), span);
    parameters.into_iter().rfold(body, fun)
}

/// One binding for all the `sides` of a `let`, each a pattern and a term.
fn binding_of(rec: bool, sides: Vec<(Term, Term)>, span: Span) -> Result<Binding> {
    for (pattern, term) in sides.iter().filter(|_| rec) {
        if pattern.name().is_none() {
            return Err(wrong(pattern.span(), "a function needs a name"));
        }
        let mut bare = term;
        while let Kind::Annotated(inner, _) = bare.kind() {
            bare = inner;
        }
        if !matches!(bare.kind(), Kind::Fun(_)) {
            return Err(wrong(term.span(), "`let rec` defines functions only"));
        }
    }
    let together = |mut all: Vec<Term>| match all.len() {
        1 => all.remove(0),
        _ => Term::new(Kind::Together(all), span),
    };
    let (patterns, terms) = sides.into_iter().unzip();
    let (pattern, body) = (linear(together(patterns))?, together(terms));
    let term = match rec {
        true => Term::new(
            Kind::Fix(Arm {
                pattern: pattern.clone(),
                body,
            }),
            span,
        ),
        false => body,
    };
    Ok(Binding { pattern, term })
}

pub(super) fn let_in(Binding { pattern, term }: Binding, body: Term, span: Span) -> Term {
    match term.kind() {
        Kind::Fix(fix) if fix.pattern == pattern && pattern == body => term,
        _ => Term::new(Kind::Let(term, Arm { pattern, body }), span),
    }
}
