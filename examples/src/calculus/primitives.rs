//! Operators and pattern matching, over the values of the evaluator and of the reduction rules.

use std::cmp::Ordering;

use super::error::{Error, Fault, Result, Span};
use super::limits::{Budget, TERM_SIZE, exceeded};
use super::syntax::{Arm, Binary, Kind, Literal, Name, Term, Unary};

/// What an operator can see of a value.
pub(super) enum Shape<'a, V> {
    Literal(&'a Literal),
    Cons(&'a V, &'a V),
    Function,
    Code(&'a Term),
}

pub(super) trait Data: Clone {
    fn shape(&self) -> Shape<'_, Self>;
    fn literal(literal: Literal, span: Span) -> Self;
    fn cons(head: Self, tail: Self, span: Span) -> Self;
}

/// The error for finding `value` where `wanted` belongs.
pub(super) fn stuck<V: Data>(span: Span, wanted: &str, value: &V) -> Error {
    let found = match value.shape() {
        Shape::Literal(Literal::Unit) => "`()`",
        Shape::Literal(Literal::Bool(_)) => "a boolean",
        Shape::Literal(Literal::Int(_)) => "an integer",
        Shape::Literal(Literal::String(_)) => "a string",
        Shape::Literal(Literal::Nil) | Shape::Cons(..) => "a list",
        Shape::Function => "a function",
        Shape::Code(_) => "code",
    };
    let message = format!("expected {wanted}, but found {found}");
    Error::new(Fault::Stuck, span, message)
}

/// The error for a control operator that finds no delimiter.
pub(super) fn undelimited(operator: &Term) -> Error {
    let message = match operator.level() {
        Some(1) => "this `shift` has no `reset` around it".to_owned(),
        Some(n) => format!("this `shift@{n}` has no `reset` of level {n} or more around it"),
        None => "this `shift0` has no `reset0` around it".to_owned(),
    };
    Error::new(Fault::Stuck, operator.span(), message)
}

/// Checks that the code in the result of a phrase has no free variable. Functions are opaque.
pub(super) fn closed(result: Term) -> Result<Term> {
    let mut pending = vec![&result];
    while let Some(value) = pending.pop() {
        match value.shape() {
            Shape::Cons(head, tail) => pending.extend([tail, head]),
            Shape::Code(code)
                if let Some(variable) = code.free_variables().first()
                    && let Some(name) = variable.name() =>
            {
                let message = format!(
                    "`{}` has escaped its binder in the generated code",
                    name.text()
                );
                return Err(Error::new(Fault::Stuck, variable.span(), message));
            }
            _ => {}
        }
    }
    Ok(result)
}

pub(super) fn boolean<V: Data>(value: &V, span: Span) -> Result<bool> {
    match value.shape() {
        Shape::Literal(Literal::Bool(value)) => Ok(*value),
        _ => Err(stuck(span, "a boolean", value)),
    }
}

fn integer<V: Data>(value: &V, span: Span) -> Result<i64> {
    match value.shape() {
        Shape::Literal(Literal::Int(value)) => Ok(*value),
        _ => Err(stuck(span, "an integer", value)),
    }
}

fn string<V: Data>(value: &V, span: Span) -> Result<&str> {
    match value.shape() {
        Shape::Literal(Literal::String(text)) => Ok(text),
        _ => Err(stuck(span, "a string", value)),
    }
}

/// The code that a splice puts into its quote.
pub(super) fn splice<V: Data>(value: &V, span: Span) -> Result<Term> {
    match value.shape() {
        Shape::Code(code) => Ok(code.clone()),
        _ => Err(stuck(span, "code", value)),
    }
}

/// The code for a value of the generator.
pub(super) fn lift<V: Data>(value: &V, span: Span) -> Result<Term> {
    match value.shape() {
        Shape::Literal(literal) => Ok(Term::new(Kind::Literal(literal.clone()), span)),
        _ => Err(stuck(span, "a constant to put in the code", value)),
    }
}

fn checked(result: Option<i64>, span: Span) -> Result<Literal> {
    let overflow = || Error::new(Fault::Failure, span, "the result does not fit in 64 bits");
    result.map(Literal::Int).ok_or_else(overflow)
}

pub(super) fn unary<V: Data>(op: Unary, operand: &V, span: Span) -> Result<V> {
    let result = match op {
        Unary::Negate => checked(integer(operand, span)?.checked_neg(), span)?,
        Unary::Not => Literal::Bool(!boolean(operand, span)?),
        Unary::StringOfInt => Literal::String(integer(operand, span)?.to_string().into()),
    };
    Ok(V::literal(result, span))
}

pub(super) fn binary<V: Data>(op: Binary, a: &V, b: &V, span: Span, budget: &Budget) -> Result<V> {
    let arithmetic = |f: fn(i64, i64) -> Option<i64>| match (integer(a, span)?, integer(b, span)?) {
        (_, 0) if matches!(op, Binary::Divide | Binary::Modulo) => {
            Err(Error::new(Fault::Failure, span, "division by zero"))
        }
        (a, b) => checked(f(a, b), span),
    };
    let order = |f: fn(Ordering) -> bool| compare(a, b, span, budget).map(f).map(Literal::Bool);
    let result = match op {
        Binary::Cons => return Ok(V::cons(a.clone(), b.clone(), span)),
        Binary::Append => return append(a, b, span, budget),
        Binary::Concat => concat(string(a, span)?, string(b, span)?, span, budget),
        Binary::Add => arithmetic(i64::checked_add),
        Binary::Subtract => arithmetic(i64::checked_sub),
        Binary::Multiply => arithmetic(i64::checked_mul),
        Binary::Divide => arithmetic(i64::checked_div),
        Binary::Modulo => arithmetic(|a, b| Some(a.wrapping_rem(b))),
        Binary::Equal => order(Ordering::is_eq),
        Binary::NotEqual => order(Ordering::is_ne),
        Binary::Less => order(Ordering::is_lt),
        Binary::LessEqual => order(Ordering::is_le),
        Binary::Greater => order(Ordering::is_gt),
        Binary::GreaterEqual => order(Ordering::is_ge),
    };
    Ok(V::literal(result?, span))
}

/// The bytes of a string that count as one step.
const BYTES_PER_STEP: usize = 4;
/// The steps that copying a cell of a list counts as, which bounds the memory too.
const CELL_STEPS: usize = 16;

fn concat(a: &str, b: &str, span: Span, budget: &Budget) -> Result<Literal> {
    let length = a.len() + b.len();
    if length > TERM_SIZE {
        return Err(exceeded(span, "the string", TERM_SIZE, "bytes"));
    }
    budget.charge(length / BYTES_PER_STEP, span)?;
    Ok(Literal::String([a, b].concat().into()))
}

fn append<V: Data>(mut front: &V, back: &V, span: Span, budget: &Budget) -> Result<V> {
    let mut items = Vec::new();
    while let Shape::Cons(head, tail) = front.shape() {
        budget.charge(CELL_STEPS, span)?;
        items.push(head.clone());
        front = tail;
    }
    match front.shape() {
        Shape::Literal(Literal::Nil) => {
            Ok((items.into_iter()).rfold(back.clone(), |tail, head| V::cons(head, tail, span)))
        }
        _ => Err(stuck(span, "a list", front)),
    }
}

fn compare<V: Data>(a: &V, b: &V, span: Span, budget: &Budget) -> Result<Ordering> {
    let mut pending = Vec::new();
    let mut next = Some((a, b));
    while let Some((a, b)) = next.take().or_else(|| pending.pop()) {
        let order = match (a.shape(), b.shape()) {
            (Shape::Cons(x, xs), Shape::Cons(y, ys)) => {
                budget.charge(1, span)?;
                pending.extend([(xs, ys), (x, y)]);
                continue;
            }
            (Shape::Literal(Literal::Nil), Shape::Cons(..)) => Ordering::Less,
            (Shape::Cons(..), Shape::Literal(Literal::Nil)) => Ordering::Greater,
            (Shape::Literal(Literal::String(x)), Shape::Literal(Literal::String(y))) => {
                budget.charge(x.len().min(y.len()) / BYTES_PER_STEP, span)?;
                x.cmp(y)
            }
            (Shape::Literal(x), Shape::Literal(y)) if same_type(x, y) => x.cmp(y),
            (Shape::Function, Shape::Function) | (Shape::Code(_), Shape::Code(_)) => {
                let message = "functions and code cannot be compared";
                return Err(Error::new(Fault::Failure, span, message));
            }
            _ => return Err(stuck(span, "two values of one type", b)),
        };
        if order.is_ne() {
            return Ok(order);
        }
    }
    Ok(Ordering::Equal)
}

fn same_type(a: &Literal, b: &Literal) -> bool {
    std::mem::discriminant(a) == std::mem::discriminant(b)
}

/// The body of the first arm that fits `value`, folding `bind` over that arm's variables.
pub(super) fn select<'a, V: Data, S: Clone>(
    arms: &'a [Arm],
    value: &V,
    span: Span,
    start: &S,
    bind: impl Fn(&S, &Name, &V) -> S,
) -> Result<(&'a Term, S)> {
    for Arm { pattern, body } in arms {
        if let Some(bound) = fit(pattern, value, start.clone(), &bind)? {
            return Ok((body, bound));
        }
    }
    Err(Error::new(
        Fault::Failure,
        span,
        "no pattern fits the value",
    ))
}

fn fit<V: Data, S>(
    pattern: &Term,
    value: &V,
    bound: S,
    bind: &impl Fn(&S, &Name, &V) -> S,
) -> Result<Option<S>> {
    match (pattern.kind(), value.shape()) {
        (Kind::Wildcard, _) => Ok(Some(bound)),
        (Kind::Var(name), _) => Ok(Some(bind(&bound, name, value))),
        (Kind::Literal(x), Shape::Literal(y)) if same_type(x, y) => Ok((x == y).then_some(bound)),
        (Kind::Literal(Literal::Nil), Shape::Cons(..)) => Ok(None),
        (Kind::Binary(..), Shape::Literal(Literal::Nil)) => Ok(None),
        (Kind::Binary(_, first, rest), Shape::Cons(head, tail)) => {
            ctl::grow(|| match fit(first, head, bound, bind)? {
                Some(bound) => fit(rest, tail, bound, bind),
                None => Ok(None),
            })
        }
        _ => Err(stuck(
            pattern.span(),
            "a value of this pattern's type",
            value,
        )),
    }
}
