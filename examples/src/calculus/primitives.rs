//! The pure operators, over the values of the machine and of the reduction rules.

use std::cell::RefCell;
use std::cmp::Ordering;
use std::mem;
use std::rc::Rc;

use super::error::{Error, Fault, Result, Span};
use super::limits::Budget;
use super::syntax::{Binary, Builtin, Constructor, Head, Kind, Literal, Term, Unary};

/// What an operator can see of a value.
pub(super) enum Shape<'a, V> {
    Literal(Literal),
    Cons(&'a V, &'a V),
    Tuple(&'a [V]),
    Constructed(&'a Rc<Constructor>, Option<&'a V>),
    Ref(&'a RefCell<V>),
    Array(&'a RefCell<Box<[V]>>),
    Function,
    Code(&'a Term),
}

pub(super) trait Data: Clone {
    fn shape(&self) -> Shape<'_, Self>;
    fn literal(literal: Literal, span: Span) -> Self;
    fn cons(head: Self, tail: Self, span: Span) -> Self;
    fn construct(constructor: Rc<Constructor>, argument: Option<Self>, span: Span) -> Self;
}

/// Why an operator gives no value.
pub(super) enum Abrupt<V> {
    /// It raises this exception, which a `try` may catch.
    Raise(V),
    /// It ends the phrase.
    Error(Box<Error>),
}

impl<V> From<Error> for Abrupt<V> {
    fn from(error: Error) -> Self {
        Self::Error(Box::new(error))
    }
}

pub(super) type Outcome<T, V> = std::result::Result<T, Abrupt<V>>;

/// The built-in exception, with its `message` if it takes one.
pub(super) fn exception<V: Data>(builtin: Builtin, message: Option<&str>, span: Span) -> V {
    let message = message.map(|text| V::literal(Literal::String(text.into()), span));
    V::construct(builtin.constructor(), message, span)
}

pub(super) fn invalid_argument<V: Data>(message: &str, span: Span) -> Abrupt<V> {
    Abrupt::Raise(exception(Builtin::InvalidArgument, Some(message), span))
}

/// The error for an `exception` that was raised at `span`, and that no `try` has caught.
pub(super) fn uncaught(exception: &Term, span: Span) -> Error {
    let message = match exception.kind() {
        Kind::Construct(it, _) if Builtin::DivisionByZero.is(it) => "division by zero".into(),
        Kind::Construct(it, _) if Builtin::MatchFailure.is(it) => {
            "no pattern fits the value".into()
        }
        _ => format!("uncaught exception {exception}"),
    };
    Error::new(Fault::Failure, span, message)
}

/// The error for finding `value` where `wanted` belongs.
pub(super) fn stuck<V: Data>(span: Span, wanted: &str, value: &V) -> Error {
    let found = match value.shape() {
        Shape::Literal(Literal::Unit) => "`()`",
        Shape::Literal(Literal::Bool(_)) => "a boolean",
        Shape::Literal(Literal::Int(_)) => "an integer",
        Shape::Literal(Literal::String(_)) => "a string",
        Shape::Literal(Literal::Nil) | Shape::Cons(..) => "a list",
        Shape::Tuple(items) => &format!("a tuple of {}", items.len()),
        Shape::Constructed(constructor, _) => {
            &format!("the `{}` of {}", constructor.name, constructor.result)
        }
        Shape::Ref(_) => "a reference",
        Shape::Array(_) => "an array",
        Shape::Function => "a function",
        Shape::Code(_) => "code",
    };
    let message = format!("expected {wanted}, but found {found}");
    Error::new(Fault::Stuck, span, message)
}

/// The error for trying the pattern at `span` on a value of another type.
pub(super) fn misfit<V: Data>(span: Span, value: &V) -> Error {
    stuck(span, "a value of this pattern's type", value)
}

/// The error for a `shift` of this `level`, or with none a `shift0`, that finds no delimiter.
pub(super) fn undelimited(level: Option<u32>, span: Span) -> Error {
    let message = match level {
        Some(1) => "this `shift` has no `reset` around it".to_owned(),
        Some(n) => format!("this `shift@{n}` has no `reset` of level {n} or more around it"),
        None => "this `shift0` has no `reset0` around it".to_owned(),
    };
    Error::new(Fault::Stuck, span, message)
}

/// Checks that the code in a result of a phrase has no free variable. Functions are opaque.
pub(super) fn closed(result: Term) -> Result<Term> {
    let mut pending = vec![result.clone()];
    while let Some(value) = pending.pop() {
        if value.is_data() || matches!(value.kind(), Kind::Effect(..)) {
            pending.extend(value.parts().into_iter().rev().map(|part| part.body));
        } else if let Kind::Quote(code) = value.kind()
            && let Some(variable) = code.free_variables().first()
            && let Some(name) = variable.name()
        {
            let name = name.text();
            let message = format!("`{name}` has escaped its binder in the generated code");
            return Err(Error::new(Fault::Stuck, variable.span(), message));
        }
    }
    Ok(result)
}

pub(super) fn boolean<V: Data>(value: &V, span: Span) -> Result<bool> {
    match value.shape() {
        Shape::Literal(Literal::Bool(value)) => Ok(value),
        _ => Err(stuck(span, "a boolean", value)),
    }
}

pub(super) fn integer<V: Data>(value: &V, span: Span) -> Result<i64> {
    match value.shape() {
        Shape::Literal(Literal::Int(value)) => Ok(value),
        _ => Err(stuck(span, "an integer", value)),
    }
}

pub(super) fn string<V: Data>(value: &V, span: Span) -> Result<Rc<str>> {
    match value.shape() {
        Shape::Literal(Literal::String(text)) => Ok(text),
        _ => Err(stuck(span, "a string", value)),
    }
}

/// What `raise value` does.
pub(super) fn raise<V: Data>(value: V, span: Span) -> Abrupt<V> {
    match value.shape() {
        Shape::Constructed(it, _) if it.result.head() == Some(&Head::Exception) => {
            Abrupt::Raise(value)
        }
        _ => stuck(span, "an exception", &value).into(),
    }
}

/// The code that a splice puts into its quote.
pub(super) fn splice<V: Data>(value: &V, span: Span) -> Result<Term> {
    match value.shape() {
        Shape::Code(code) => Ok(code.clone()),
        _ => Err(stuck(span, "code", value)),
    }
}

/// The code for a value that a quote takes from outside.
pub(super) fn lift<V: Data>(value: &V, span: Span) -> Result<Term> {
    match value.shape() {
        Shape::Literal(literal) => Ok(Term::new(Kind::Literal(literal), span)),
        _ => Err(stuck(span, "a constant to put in the code", value)),
    }
}

/// Whether `value` is the constant of the pattern at `span`.
pub(super) fn is_constant<V: Data>(value: &V, constant: &Literal, span: Span) -> Result<bool> {
    match (value.shape(), constant) {
        (Shape::Literal(found), _) if same_type(&found, constant) => Ok(found == *constant),
        (Shape::Cons(..), Literal::Nil) => Ok(false),
        _ => Err(misfit(span, value)),
    }
}

fn checked(result: Option<i64>, span: Span) -> Result<Literal> {
    let overflow = || Error::new(Fault::Failure, span, "the result does not fit in 64 bits");
    result.map(Literal::Int).ok_or_else(overflow)
}

/// The bytes of a string that take a step to read.
const BYTES_PER_STEP: usize = 4;
/// The steps that an operator takes for each node of the data that it walks.
const NODE_STEPS: usize = 6;
/// The steps that an operator takes here, however small its operands.
const CALL_STEPS: usize = 4;

pub(super) fn unary<V: Data>(op: Unary, operand: &V, span: Span, budget: &Budget) -> Outcome<V, V> {
    budget.spend(CALL_STEPS);
    let result = match op {
        Unary::Negate => checked(integer(operand, span)?.checked_neg(), span)?,
        Unary::Not => Literal::Bool(!boolean(operand, span)?),
        Unary::StringOfInt => Literal::String(integer(operand, span)?.to_string().into()),
        Unary::StringLength => checked(string(operand, span)?.len().try_into().ok(), span)?,
        Unary::IntOfString => {
            let text = string(operand, span)?;
            budget.charge(text.len(), span)?;
            let failure = |_| Abrupt::Raise(exception(Builtin::Failure, Some(op.symbol()), span));
            Literal::Int(text.parse().map_err(failure)?)
        }
    };
    Ok(V::literal(result, span))
}

pub(super) fn binary<V: Data>(
    op: Binary,
    a: &V,
    b: &V,
    span: Span,
    budget: &Budget,
) -> Outcome<V, V> {
    budget.spend(CALL_STEPS);
    let arithmetic =
        |f: fn(i64, i64) -> Option<i64>| match (integer(a, span)?, integer(b, span)?) {
            (_, 0) if matches!(op, Binary::Divide | Binary::Modulo) => Err(Abrupt::Raise(
                exception(Builtin::DivisionByZero, None, span),
            )),
            (a, b) => Ok(checked(f(a, b), span)?),
        };
    let order = |f: fn(Ordering) -> bool| compare(a, b, span, budget).map(f).map(Literal::Bool);
    let result = match op {
        Binary::Cons => return Ok(V::cons(a.clone(), b.clone(), span)),
        Binary::Append => return Ok(append(a, b, span, budget)?),
        Binary::Concat => Ok(concat(&string(a, span)?, &string(b, span)?, span, budget)?),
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

fn concat(a: &str, b: &str, span: Span, budget: &Budget) -> Result<Literal> {
    // The text is copied once more, into its `Rc`.
    budget.afford(2 * (a.len() + b.len()), span)?;
    Ok(Literal::String([a, b].concat().into()))
}

fn append<V: Data>(mut front: &V, back: &V, span: Span, budget: &Budget) -> Result<V> {
    let mut items = Vec::new();
    while let Shape::Cons(head, tail) = front.shape() {
        items.push(head);
        front = tail;
    }
    if !matches!(front.shape(), Shape::Literal(Literal::Nil)) {
        return Err(stuck(span, "a list", front));
    }
    items.iter().try_rfold(back.clone(), |tail, &head| {
        budget.charge(NODE_STEPS, span)?;
        budget.afford(size_of_val(&items[..]), span)?;
        Ok(V::cons(head.clone(), tail, span))
    })
}

/// The order of two values: that of their first parts that differ. Constructors are in the order of
/// their declaration, and a shorter array is less.
fn compare<V: Data>(a: &V, b: &V, span: Span, budget: &Budget) -> Outcome<Ordering, V> {
    let mut pending = Vec::new();
    let mut next = Some((a.clone(), b.clone()));
    while let Some((a, b)) = next.take().or_else(|| pending.pop()) {
        budget.charge(NODE_STEPS, span)?;
        let mut later = |xs: &[V], ys: &[V]| {
            // References can make a cycle, and then this list has no end.
            budget.charge(xs.len(), span)?;
            budget.afford(2 * size_of::<(V, V)>() * (pending.len() + xs.len()), span)?;
            pending.extend(xs.iter().cloned().zip(ys.iter().cloned()).rev());
            Ok::<_, Error>(xs.len().cmp(&ys.len()))
        };
        let order = match (a.shape(), b.shape()) {
            (Shape::Literal(Literal::String(x)), Shape::Literal(Literal::String(y))) => {
                budget.charge(x.len().min(y.len()) / BYTES_PER_STEP, span)?;
                x.cmp(&y)
            }
            (Shape::Literal(x), Shape::Literal(y)) if same_type(&x, &y) => x.cmp(&y),
            (Shape::Literal(Literal::Nil), Shape::Cons(..)) => Ordering::Less,
            (Shape::Cons(..), Shape::Literal(Literal::Nil)) => Ordering::Greater,
            (Shape::Cons(x, xs), Shape::Cons(y, ys)) => {
                later(&[x.clone(), xs.clone()], &[y.clone(), ys.clone()])?
            }
            (Shape::Tuple(xs), Shape::Tuple(ys)) if xs.len() == ys.len() => later(xs, ys)?,
            (Shape::Array(xs), Shape::Array(ys)) => later(&xs.borrow(), &ys.borrow())?,
            (Shape::Ref(x), Shape::Ref(y)) => {
                next = Some((x.borrow().clone(), y.borrow().clone()));
                Ordering::Equal
            }
            (Shape::Constructed(c, x), Shape::Constructed(d, y)) if c.is_akin(d) => {
                next = x.cloned().zip(y.cloned());
                c.tag.cmp(&d.tag)
            }
            (Shape::Function, Shape::Function) | (Shape::Code(_), Shape::Code(_)) => {
                return Err(invalid_argument(
                    "functions and code cannot be compared",
                    span,
                ));
            }
            _ => return Err(stuck(span, "two values of one type", &b).into()),
        };
        if order.is_ne() {
            return Ok(order);
        }
    }
    Ok(Ordering::Equal)
}

fn same_type(a: &Literal, b: &Literal) -> bool {
    mem::discriminant(a) == mem::discriminant(b)
}
