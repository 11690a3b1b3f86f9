//! From terms to text, on one line and with few parentheses. The parser reads it back.

use std::fmt::{self, Debug, Display, Formatter};

use super::operator::Precedence::{self, Application, Atom, Negation, Open};
use super::{Arm, Binary, Kind, Literal, Phrase, Term, Unary};

impl Display for Literal {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        match self {
            Self::Unit => f.write_str("()"),
            Self::Nil => f.write_str("[]"),
            Self::Bool(value) => write!(f, "{value}"),
            Self::Int(value) => write!(f, "{value}"),
            Self::String(text) => {
                let text = text.replace('\\', r"\\").replace('"', r#"\""#);
                let text = text.replace('\n', r"\n").replace('\r', r"\r");
                write!(f, "\"{}\"", text.replace('\t', r"\t"))
            }
        }
    }
}

impl Display for Term {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        ctl::grow(|| write_term(self, f))
    }
}

impl Debug for Term {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        Display::fmt(self, f)
    }
}

impl Display for Phrase {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        match (&self.name, self.term.kind()) {
            (Some(name), Kind::Fix(fix)) if fix.pattern.name() == Some(name) => {
                write!(f, "let rec {name} = {};;", fix.body)
            }
            (Some(name), _) => write!(f, "let {name} = {};;", self.term),
            (None, _) => write!(f, "{};;", self.term),
        }
    }
}

fn write_term(term: &Term, f: &mut Formatter<'_>) -> fmt::Result {
    if let Some((left, symbol, precedence, right)) = infix(term) {
        let side = |operand, groups: bool| match groups {
            true => Within(precedence, operand),
            false => Within::above(precedence, operand),
        };
        let to_the_right = precedence.groups_to_the_right();
        let (left, right) = (side(left, !to_the_right), side(right, to_the_right));
        return write!(f, "{left} {symbol} {right}");
    }
    match term.kind() {
        Kind::Literal(literal) => write!(f, "{literal}"),
        Kind::Var(name) => write!(f, "{name}"),
        Kind::Wildcard => f.write_str("_"),
        Kind::Fun(arms) => write_fun(arms, f),
        Kind::Fix(Arm { pattern, body }) => write!(f, "let rec {pattern} = {body} in {pattern}"),
        // `shift0`, `reset` and the like can stand as a function, but read better in parentheses.
        Kind::App(function, argument) => match function.kind() {
            Kind::App(..) => write!(f, "{function} {}", atom(argument)),
            _ => write!(f, "{} {}", atom(function), atom(argument)),
        },
        // `-1` is a constant.
        Kind::Unary(Unary::Negate, operand) if starts_with_a_digit(operand) => {
            write!(f, "-({operand})")
        }
        Kind::Unary(Unary::Negate, operand) => write!(f, "-{}", Within(Application, operand)),
        Kind::Unary(op, operand) => write!(f, "{} {}", op.symbol(), atom(operand)),
        Kind::Binary(..) => write_list(term, f),
        Kind::If(test, yes, no) => write!(f, "if {test} then {yes} else {no}"),
        Kind::Let(..) if let Some((name, function, body)) = term.as_let_rec() => {
            write!(f, "let rec {name} = {function} in {body}")
        }
        Kind::Let(bound, Arm { pattern, body }) => write!(f, "let {pattern} = {bound} in {body}"),
        Kind::Match(subject, arms) => {
            write!(f, "match {subject} with ")?;
            write_arms(arms, f)
        }
        Kind::Annotated(term, ty) => write!(f, "({term} : {ty})"),
        Kind::Shift(1) => f.write_str("shift"),
        Kind::Shift(level) => write!(f, "shift@{level}"),
        Kind::Reset(1, body) => write!(f, "reset (fun () -> {body})"),
        Kind::Reset(level, body) => write!(f, "reset@{level} (fun () -> {body})"),
        Kind::Shift0(Arm { pattern, body }) => write!(f, "shift0 (fun {pattern} -> {body})"),
        Kind::Reset0(body) => write!(f, "reset0 (fun () -> {body})"),
        Kind::Throw(k, value) => write!(f, "throw {k} {}", atom(value)),
        Kind::Quote(body) => write!(f, ".<{body}>."),
        Kind::Splice(code) if matches!(code.kind(), Kind::Splice(_)) => write!(f, ".~({code})"),
        Kind::Splice(code) => write!(f, ".~{}", atom(code)),
        Kind::Lift(value) => write!(f, "{}", atom(value)),
    }
}

fn write_fun(arms: &[Arm], f: &mut Formatter<'_>) -> fmt::Result {
    let [first] = arms else {
        f.write_str("function ")?;
        return write_arms(arms, f);
    };
    let mut arm = first;
    write!(f, "fun {}", atom(&arm.pattern))?;
    while let Kind::Fun(arms) = arm.body.kind()
        && let [next] = &arms[..]
    {
        arm = next;
        write!(f, " {}", atom(&arm.pattern))?;
    }
    write!(f, " -> {}", arm.body)
}

fn write_arms(arms: &[Arm], f: &mut Formatter<'_>) -> fmt::Result {
    for (index, Arm { pattern, body }) in arms.iter().enumerate() {
        match index + 1 == arms.len() {
            true => write!(f, "{pattern} -> {body}")?,
            false if ends_with_arms(body) => write!(f, "{pattern} -> ({body}) | ")?,
            false => write!(f, "{pattern} -> {body} | ")?,
        }
    }
    Ok(())
}

/// Writes a chain of `::`, in brackets if it ends in `[]`.
fn write_list(list: &Term, f: &mut Formatter<'_>) -> fmt::Result {
    let (items, end) = spine(list);
    if *end.kind() != Kind::Literal(Literal::Nil) {
        for item in items {
            write!(f, "{} :: ", Within::above(Precedence::Cons, item))?;
        }
        return write!(f, "{}", Within(Precedence::Cons, end));
    }
    for (index, item) in items.into_iter().enumerate() {
        write!(f, "{}{item}", if index == 0 { "[" } else { "; " })?;
    }
    f.write_str("]")
}

fn spine(mut list: &Term) -> (Vec<&Term>, &Term) {
    let mut items = Vec::new();
    while let Kind::Binary(Binary::Cons, head, tail) = list.kind() {
        items.push(head);
        list = tail;
    }
    (items, list)
}

/// The operands, symbol and precedence of any infix form but `::`.
fn infix(term: &Term) -> Option<(&Term, &'static str, Precedence, &Term)> {
    let is = |term: &Term, value: bool| *term.kind() == Kind::Literal(Literal::Bool(value));
    match term.kind() {
        Kind::Binary(Binary::Cons, ..) => None,
        Kind::Binary(op, left, right) => Some((left, op.symbol(), op.precedence(), right)),
        Kind::If(left, right, no) if is(no, false) => Some((left, "&&", Precedence::And, right)),
        Kind::If(left, yes, right) if is(yes, true) => Some((left, "||", Precedence::Or, right)),
        _ => None,
    }
}

fn precedence(term: &Term) -> Precedence {
    if let Some((_, _, precedence, _)) = infix(term) {
        return precedence;
    }
    match term.kind() {
        Kind::Fun(_) | Kind::Fix(_) | Kind::If(..) | Kind::Let(..) | Kind::Match(..) => Open,
        Kind::Binary(..) if *spine(term).1.kind() != Kind::Literal(Literal::Nil) => {
            Precedence::Cons
        }
        Kind::Unary(Unary::Negate, _) | Kind::Literal(Literal::Int(..0)) => Negation,
        Kind::App(..) | Kind::Unary(..) | Kind::Throw(..) => Application,
        Kind::Reset(..) | Kind::Reset0(_) | Kind::Shift0(_) => Application,
        _ => Atom,
    }
}

fn starts_with_a_digit(mut term: &Term) -> bool {
    while let Kind::App(function, _) = term.kind() {
        term = function;
    }
    matches!(term.kind(), Kind::Literal(Literal::Int(0..)))
}

/// Whether a `|` after this term would be read as part of it.
fn ends_with_arms(mut term: &Term) -> bool {
    loop {
        term = match term.kind() {
            Kind::Match(..) => return true,
            Kind::Fun(arms) if arms.len() > 1 => return true,
            Kind::Fun(arms) => &arms[0].body,
            Kind::Let(_, arm) => &arm.body,
            Kind::If(_, _, no) if infix(term).is_none() => no,
            _ => return false,
        };
    }
}

/// A term, in parentheses if it binds less tightly than its place asks.
struct Within<'a>(Precedence, &'a Term);

impl<'a> Within<'a> {
    /// A place that asks for more than `level`.
    fn above(level: Precedence, term: &'a Term) -> Self {
        Self(
            if precedence(term) == level {
                Atom
            } else {
                level
            },
            term,
        )
    }
}

fn atom(term: &Term) -> Within<'_> {
    Within(Atom, term)
}

impl Display for Within<'_> {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        let Self(least, term) = self;
        match precedence(term) < *least {
            true => write!(f, "({term})"),
            false => write!(f, "{term}"),
        }
    }
}
