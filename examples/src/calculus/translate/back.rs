//! From continuation-passing style back to direct style: figure 10 of Honda, Yamamoto and Asai.
//!
//! ```text
//! terms          M ::= K V | V W K | K M | let k = K in M | if V then M else M | match ...
//! continuations  K ::= k | fun x -> x | fun x -> M
//! ```
//!
//! A term ends in the `k` of the function around it, or under a `reset` in `fun x -> x`: that is the
//! paper's Δ.

use super::{bind, cps, unsupported};
use crate::calculus::error::{Error, Result};
use crate::calculus::syntax::{Arm, Kind, Name, Part, Term};

/// The kernel term whose [`cps`](super::cps()) at level 1 is `term`.
pub fn back(term: &Term) -> Result<Term> {
    let (k, body) = abstraction(term).ok_or_else(|| not_cps(term))?;
    self::term(body, Some(k))
}

/// The kernel term whose [`cps_delimited`](super::cps_delimited) at level 1 is `term`.
pub fn back_delimited(term: &Term) -> Result<Term> {
    match term.is_value() {
        true => value(term),
        false => self::term(term, None),
    }
}

/// Δ: the variable for the last continuation, or `None` if that is the identity.
type End<'a> = Option<&'a Name>;

fn term(m: &Term, end: End<'_>) -> Result<Term> {
    let (k, computation) = match m.kind() {
        Kind::If(..) | Kind::Match(..) => {
            let mut first = true;
            return m.try_map(|part| {
                let body = match std::mem::take(&mut first) {
                    true => value(&part.body)?,
                    false => term(&part.body, end)?,
                };
                Ok(Part { body, ..part })
            });
        }
        Kind::Let(k, Arm { pattern, body }) if pattern.name().is_some() => {
            (k, ctl::grow(|| term(body, pattern.name()))?)
        }
        Kind::App(function, last) => match (function.kind(), last.kind()) {
            (Kind::App(v, w), _) => (last, m.with(Kind::App(value(v)?, value(w)?))),
            (_, Kind::App(..) | Kind::Let(..) | Kind::If(..) | Kind::Match(..)) => (
                function,
                m.with(Kind::Reset(1, ctl::grow(|| term(last, None))?)),
            ),
            _ => (function, value(last)?),
        },
        _ => return Err(not_cps(m)),
    };
    plug(k, computation, end)
}

/// `K[computation]`
fn plug(k: &Term, computation: Term, end: End<'_>) -> Result<Term> {
    match k.kind() {
        Kind::Var(name) if Some(name) == end => Ok(computation),
        Kind::Fun(arms) if let [Arm { pattern, body }] = &arms[..] => match end {
            None if pattern.name().is_some() && pattern == body => Ok(computation),
            _ => Ok(bind(
                pattern.clone(),
                computation,
                ctl::grow(|| term(body, end))?,
            )),
        },
        _ => Err(not_cps(k)),
    }
}

fn value(v: &Term) -> Result<Term> {
    let inner = match v.kind() {
        Kind::Fun(_) if is_shift(v) => return Ok(v.with(Kind::Shift(1))),
        Kind::Fun(_) => back,
        Kind::Unary(..) | Kind::Binary(..) => value,
        _ if v.is_simple_value() || v.is_data() => value,
        _ => return Err(not_cps(v)),
    };
    v.try_map(|part| {
        Ok(Part {
            body: inner(&part.body)?,
            ..part
        })
    })
}

/// The translation of `shift` is closed, so it always has the same names. That of no function looks
/// like it, since it uses its continuation inside another function.
fn is_shift(v: &Term) -> bool {
    *v == cps::shift(v)
}

fn abstraction(term: &Term) -> Option<(&Name, &Term)> {
    match term.kind() {
        Kind::Fun(arms) if let [Arm { pattern, body }] = &arms[..] => Some((pattern.name()?, body)),
        _ => None,
    }
}

fn not_cps(term: &Term) -> Error {
    unsupported(term, "this is not in the CPS language of level 1")
}
