//! From terms to text, on one line and with few parentheses. The parser reads it back.

use std::fmt::{self, Debug, Display, Formatter};

use itertools::Itertools;

use super::operator::Precedence::{self, Application, Atom, Index, Negation, Open, Sequence};
use super::{
    AnswerTypes, Arm, Binary, Binding, Constructor, Declaration, Direction, Effect, Head, Kind,
    Literal, Phrase, Term, Unary,
};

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
        match self {
            Self::Binding(Binding { pattern, term }) => match (pattern.kind(), term.kind()) {
                (Kind::Wildcard, _) => write!(f, "{term};;"),
                (_, Kind::Fix(fix)) if fix.pattern == *pattern => {
                    write!(f, "let rec {};;", Sides(pattern, &fix.body))
                }
                _ => write!(f, "let {};;", Sides(pattern, term)),
            },
            Self::Types(declarations) => {
                write!(f, "type {};;", declarations.iter().format(" and "))
            }
            Self::Exception(constructor) => write!(f, "exception {constructor};;"),
            Self::Directive(AnswerTypes::All) => f.write_str(r#"#answer "all";;"#),
            Self::Directive(AnswerTypes::None) => f.write_str(r#"#answer "none";;"#),
        }
    }
}

impl Display for Declaration {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        match self.ty.head() {
            Some(Head::Abbreviation(abbreviation)) => {
                write!(f, "{} = {}", self.ty, abbreviation.body)
            }
            _ => write!(
                f,
                "{} = {}",
                self.ty,
                self.constructors.iter().format(" | ")
            ),
        }
    }
}

impl Display for Constructor {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        match &self.argument {
            Some(argument) => write!(f, "{} of {argument}", self.name),
            None => write!(f, "{}", self.name),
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
        Kind::Var(name) | Kind::Library(name, _) => write!(f, "{name}"),
        Kind::Wildcard => f.write_str("_"),
        Kind::Fun(arms) => write_fun(arms, f),
        Kind::Fix(Arm { pattern, body }) => {
            write!(f, "let rec {} in {pattern}", Sides(pattern, body))
        }
        // `shift0`, `reset` and the like can stand as a function, but read better in parentheses.
        Kind::App(function, operand) => match function.kind() {
            Kind::App(..) => write!(f, "{function} {}", argument(operand)),
            _ => write!(f, "{} {}", argument(function), argument(operand)),
        },
        // `-1` is a constant.
        Kind::Unary(Unary::Negate, operand) if starts_with_a_digit(operand) => {
            write!(f, "-({operand})")
        }
        Kind::Unary(Unary::Negate, operand) => write!(f, "-{}", Within(Application, operand)),
        Kind::Unary(op, operand) => write!(f, "{} {}", op.symbol(), argument(operand)),
        Kind::Binary(..) => write_list(term, f),
        Kind::Effect(effect, operands) => write_effect(*effect, operands, f),
        Kind::Tuple(items) | Kind::Together(items) => {
            let items = items.iter().map(|item| Within(Precedence::Or, item));
            write!(f, "({})", items.format(", "))
        }
        Kind::Construct(constructor, None) => write!(f, "{}", constructor.name),
        Kind::Construct(constructor, Some(operand)) => {
            write!(f, "{} {}", constructor.name, argument(operand))
        }
        Kind::Sequence(first, rest) => write!(f, "{}; {rest}", Item(first)),
        Kind::If(test, yes, no) => {
            write!(
                f,
                "if {test} then {} else {}",
                Within(Open, yes),
                Within(Open, no)
            )
        }
        Kind::Let(..) if let Some((pattern, function, body)) = term.as_let_rec() => {
            write!(f, "let rec {} in {body}", Sides(pattern, function))
        }
        Kind::Let(bound, Arm { pattern, body }) => {
            write!(f, "let {} in {body}", Sides(pattern, bound))
        }
        Kind::Match(subject, arms) => write!(f, "match {subject} with {}", Arms(arms)),
        Kind::When(guard, body) => write!(f, "when {guard} -> {body}"),
        Kind::As(left, right) => write!(f, "{left} as {right}"),
        Kind::Or(left, right) => {
            let level = Precedence::Alternative;
            write!(
                f,
                "{} | {}",
                Within(level, left),
                Within::above(level, right)
            )
        }
        Kind::Try(body, arms) => write!(f, "try {body} with {}", Arms(arms)),
        Kind::For(direction, first, last, Arm { pattern, body }) => {
            let to = if *direction == Direction::Up {
                "to"
            } else {
                "downto"
            };
            write!(f, "for {pattern} = {first} {to} {last} do {body} done")
        }
        Kind::While(test, body) => write!(f, "while {test} do {body} done"),
        Kind::Annotated(term, ty) => write!(f, "({term} : {ty})"),
        Kind::Shift(1) => f.write_str("shift"),
        Kind::Shift(level) => write!(f, "shift@{level}"),
        Kind::Reset(1, body) => write!(f, "reset (fun () -> {body})"),
        Kind::Reset(level, body) => write!(f, "reset@{level} (fun () -> {body})"),
        Kind::Shift0(Arm { pattern, body }) => write!(f, "shift0 (fun {pattern} -> {body})"),
        Kind::Reset0(body) => write!(f, "reset0 (fun () -> {body})"),
        Kind::Throw(k, value) => write!(f, "throw {k} {}", argument(value)),
        Kind::Quote(body) => write!(f, ".<{body}>."),
        Kind::Splice(code) => write!(f, ".~{}", atom(code)),
        Kind::Lift(value) => write!(f, "{}", atom(value)),
    }
}

fn write_effect(effect: Effect, operands: &[Term], f: &mut Formatter<'_>) -> fmt::Result {
    match (effect, operands) {
        (Effect::Get, [cell]) => write!(f, "!{}", atom(cell)),
        (Effect::Array, _) => write!(f, "[|{}|]", Items(operands.iter().collect())),
        (Effect::GetItem, [array, index]) => write!(f, "{}.({index})", argument(array)),
        (Effect::SetItem, [array, index, value]) => {
            let value = Within(Precedence::Assignment, value);
            write!(f, "{}.({index}) <- {value}", argument(array))
        }
        _ => write!(
            f,
            "{} {}",
            effect.symbol(),
            operands.iter().map(argument).format(" ")
        ),
    }
}

fn write_fun(arms: &[Arm], f: &mut Formatter<'_>) -> fmt::Result {
    let Some(mut arm) = plain(arms) else {
        return write!(f, "function {}", Arms(arms));
    };
    write!(f, "fun {}", atom(&arm.pattern))?;
    while let Kind::Fun(arms) = arm.body.kind()
        && let Some(next) = plain(arms)
    {
        arm = next;
        write!(f, " {}", atom(&arm.pattern))?;
    }
    write!(f, " -> {}", arm.body)
}

/// The one arm of a function that can be written with `fun`.
fn plain(arms: &[Arm]) -> Option<&Arm> {
    match arms {
        [arm] if !matches!(arm.body.kind(), Kind::When(..)) => Some(arm),
        _ => None,
    }
}

/// Writes a chain of `::`, in brackets if it ends in `[]`.
fn write_list(list: &Term, f: &mut Formatter<'_>) -> fmt::Result {
    let (items, end) = spine(list);
    if *end.kind() == Kind::Literal(Literal::Nil) {
        return write!(f, "[{}]", Items(items));
    }
    for item in items {
        write!(f, "{} :: ", Within::above(Precedence::Cons, item))?;
    }
    write!(f, "{}", Within(Precedence::Cons, end))
}

fn spine(mut list: &Term) -> (Vec<&Term>, &Term) {
    let mut items = Vec::new();
    while let Kind::Binary(Binary::Cons, head, tail) = list.kind() {
        items.push(head);
        list = tail;
    }
    (items, list)
}

/// The operands, symbol and precedence of an infix operator of terms, but for `::` and `<-`.
fn infix(term: &Term) -> Option<(&Term, &'static str, Precedence, &Term)> {
    let is = |term: &Term, value: bool| *term.kind() == Kind::Literal(Literal::Bool(value));
    match term.kind() {
        Kind::Binary(Binary::Cons, ..) => None,
        Kind::Binary(op, left, right) => Some((left, op.symbol(), op.precedence(), right)),
        Kind::If(left, right, no) if is(no, false) => Some((left, "&&", Precedence::And, right)),
        Kind::If(left, yes, right) if is(yes, true) => Some((left, "||", Precedence::Or, right)),
        Kind::Effect(Effect::Set, operands) if let [cell, value] = &operands[..] => {
            Some((cell, ":=", Precedence::Assignment, value))
        }
        _ => None,
    }
}

fn precedence(term: &Term) -> Precedence {
    if let Some((_, _, precedence, _)) = infix(term) {
        return precedence;
    }
    match term.kind() {
        Kind::Sequence(..) => Sequence,
        Kind::Fun(_) | Kind::Fix(_) | Kind::If(..) | Kind::Let(..) | Kind::Match(..) => Open,
        Kind::Try(..) | Kind::For(..) | Kind::While(..) => Open,
        Kind::As(..) => Precedence::Alias,
        Kind::Or(..) => Precedence::Alternative,
        Kind::Effect(Effect::SetItem, _) => Precedence::Assignment,
        Kind::Binary(..) if *spine(term).1.kind() != Kind::Literal(Literal::Nil) => {
            Precedence::Cons
        }
        Kind::Unary(Unary::Negate, _) | Kind::Literal(Literal::Int(..0)) => Negation,
        Kind::Effect(Effect::GetItem, _) => Index,
        Kind::Effect(Effect::Get | Effect::Array, _) => Atom,
        Kind::App(..) | Kind::Unary(..) | Kind::Effect(..) | Kind::Construct(_, Some(_)) => {
            Application
        }
        Kind::Reset(..) | Kind::Reset0(_) | Kind::Shift0(_) | Kind::Throw(..) => Application,
        _ => Atom,
    }
}

fn starts_with_a_digit(mut term: &Term) -> bool {
    loop {
        term = match term.kind() {
            Kind::App(function, _) => function,
            Kind::Effect(Effect::GetItem, operands) => &operands[0],
            kind => return matches!(kind, Kind::Literal(Literal::Int(0..))),
        };
    }
}

/// `term`, and each subterm that its text ends with and that has no parentheses.
fn endings(term: &Term) -> impl Iterator<Item = &Term> {
    std::iter::successors(Some(term), |term| match term.kind() {
        Kind::Fun(arms) => plain(arms).map(|arm| &arm.body),
        Kind::Let(_, Arm { body, .. }) | Kind::Sequence(_, body) => Some(body),
        Kind::If(_, _, no) if infix(term).is_none() && precedence(no) >= Open => Some(no),
        _ => None,
    })
}

/// Whether a `|` after this term would be read as part of it.
fn takes_a_bar(term: &Term) -> bool {
    endings(term).any(|term| match term.kind() {
        Kind::Fun(arms) => plain(arms).is_none(),
        kind => matches!(kind, Kind::Match(..) | Kind::Try(..)),
    })
}

/// Whether a `;` after this term would be read as part of it.
fn takes_a_semicolon(term: &Term) -> bool {
    use Kind::{Fix, Fun, Let, Match, Sequence, Try};
    endings(term).any(|term| {
        matches!(
            term.kind(),
            Fun(_) | Fix(_) | Let(..) | Match(..) | Sequence(..) | Try(..)
        )
    })
}

/// `p = e and p = e`, given the pattern and the term of a `let`.
struct Sides<'a>(&'a Term, &'a Term);

impl Display for Sides<'_> {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        let sides = Term::sides(self.0, self.1).into_iter();
        let sides = sides.format_with(" and ", |(pattern, term), f| {
            f(&format_args!("{pattern} = {term}"))
        });
        write!(f, "{sides}")
    }
}

/// `p -> e | p when e -> e`
struct Arms<'a>(&'a [Arm]);

impl Display for Arms<'_> {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        for (index, Arm { pattern, body }) in self.0.iter().enumerate() {
            let body = match body.kind() {
                Kind::When(guard, body) => write!(f, "{pattern} when {guard}").map(|()| body),
                _ => write!(f, "{pattern}").map(|()| body),
            }?;
            match index + 1 == self.0.len() {
                true => write!(f, " -> {body}")?,
                false if takes_a_bar(body) => write!(f, " -> ({body}) | ")?,
                false => write!(f, " -> {body} | ")?,
            }
        }
        Ok(())
    }
}

/// The items of a list or of an array.
struct Items<'a>(Vec<&'a Term>);

impl Display for Items<'_> {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        let Some((last, others)) = self.0.split_last() else {
            return Ok(());
        };
        others
            .iter()
            .try_for_each(|item| write!(f, "{}; ", Item(item)))?;
        write!(f, "{}", Within(Open, last))
    }
}

/// A term before a `;`.
struct Item<'a>(&'a Term);

impl Display for Item<'_> {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        match takes_a_semicolon(self.0) {
            true => write!(f, "({})", self.0),
            false => write!(f, "{}", self.0),
        }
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

fn argument(term: &Term) -> Within<'_> {
    Within(Index, term)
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
