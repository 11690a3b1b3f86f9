//! The functions that a program may use without defining them.
//!
//! Each use carries the function's definition, placed where the name stands. So every pass types or
//! runs a library function as it would any term, and blames the user's text for what goes wrong.

use std::cell::OnceCell;
use std::collections::HashMap;

use super::error::{Error, Result, Span};
use super::syntax::{Arm, Effect, Kind, Name, Part, Phrase, Term, Unary, parse};

/// The definitions of `library.ml`, which are read when the first is needed.
#[derive(Clone, Debug, Default)]
pub(super) struct Library(OnceCell<Result<HashMap<Name, Term>>>);

impl Library {
    /// The definition of `variable`, at its place. Its own free variables are the library's too.
    pub fn definition(&self, variable: &Term) -> Result<Option<Term>> {
        let (Some(name), span) = (variable.name(), variable.span()) else {
            return Ok(None);
        };
        let [x, y] = ["x", "y"].map(|name| Term::new(Kind::Var(name.into()), span));
        let fun = |pattern: &Term, body: Kind| {
            let (pattern, body) = (pattern.clone(), Term::new(body, span));
            Kind::Fun(vec![Arm { pattern, body }])
        };
        let kind = match primitive(name, &x) {
            Some(call) => fun(&x, call),
            None if name.text() == Effect::MakeArray.symbol() => fun(
                &x,
                fun(
                    &y,
                    Kind::Effect(Effect::MakeArray, vec![x.clone(), y.clone()]),
                ),
            ),
            None => {
                // Reading fails only if the user has scaled the limits far down.
                return match self.0.get_or_init(read) {
                    Ok(definitions) => Ok(definitions.get(name).map(|term| placed(term, span))),
                    Err(error) => Err(Error {
                        span,
                        ..error.clone()
                    }),
                };
            }
        };
        Ok(Some(Term::new(kind, span)))
    }
}

/// The call `name operand`, if `name` is an operation of the machine.
pub(super) fn primitive(name: &Name, operand: &Term) -> Option<Kind> {
    let operators = [Unary::IntOfString, Unary::StringLength].into_iter();
    let operators = operators.map(|op| (op.symbol(), Kind::Unary(op, operand.clone())));
    let effects = [Effect::Ref, Effect::Length, Effect::Print, Effect::Raise].into_iter();
    let effects =
        effects.map(|effect| (effect.symbol(), Kind::Effect(effect, vec![operand.clone()])));
    (operators.chain(effects)).find_map(|(symbol, call)| (symbol == name.text()).then_some(call))
}

fn read() -> Result<HashMap<Name, Term>> {
    let phrases = parse(include_str!("library.ml"))?;
    let bindings = phrases.iter().filter_map(Phrase::binding);
    Ok(bindings
        .filter_map(|it| Some((it.pattern.name()?.clone(), it.term.clone())))
        .collect())
}

/// `term`, with all of it at `span`.
fn placed(term: &Term, span: Span) -> Term {
    let parts = term.map(|Part { pattern, body }| Part {
        pattern: pattern.map(|pattern| placed(&pattern, span)),
        body: placed(&body, span),
    });
    Term::new(parts.kind().clone(), span)
}
