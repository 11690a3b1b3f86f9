//! Section 2.11: what a handler does with the result of `k` happens *around* the rest of the
//! computation. That can put a `let` around a term which is still being built: let-insertion.

use std::cell::Cell;
use std::fmt::{self, Display};

use ctl::{Prompt, reset, shift};

use self::Term::{App, Lam, Let, Var};
use crate::papers::{Outcome, programs};

programs! {
    in "a_normal_form.rs":
    Tutorial "2.11" reorder => "8",
    Tutorial "2.11" identity_on_terms => "λx. λy. λz. (x z) (y z)",
    Tutorial "2.11" nested_lets =>
        "λx. λy. λz. let t1 = (let t2 = x z in t2) (let t3 = y z in t3) in t1",
    Tutorial "2.11" exercise_11_a_normal_form =>
        "λx. λy. λz. let t2 = x z in let t3 = y z in let t1 = t2 t3 in t1",
}

/// `2 * _` is written inside `1 + _`, and happens after it.
fn reorder() -> i32 {
    reset(|p| 1 + shift(p, |k| 2 * k.resume(3)))
}

/// The λ-calculus. The paper has no `Let`, and writes `(λt. body) value` for it.
enum Term {
    Var(String),
    Lam(String, Box<Term>),
    App(Box<Term>, Box<Term>),
    Let(String, Box<Term>, Box<Term>),
}

fn var(name: &str) -> Term {
    Var(name.into())
}

fn lam(name: &str, body: Term) -> Term {
    Lam(name.into(), body.into())
}

fn app(function: Term, argument: Term) -> Term {
    App(function.into(), argument.into())
}

fn let_(name: &str, value: Term, body: Term) -> Term {
    Let(name.into(), value.into(), body.into())
}

impl Display for Term {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let operand = |term: &Term| match term {
            Var(name) => name.clone(),
            _ => format!("({term})"),
        };
        match self {
            Var(name) => write!(f, "{name}"),
            Lam(name, body) => write!(f, "λ{name}. {body}"),
            App(function, argument) => write!(f, "{} {}", operand(function), operand(argument)),
            Let(name, value, body) => write!(f, "let {name} = {value} in {body}"),
        }
    }
}

fn s_combinator() -> Term {
    let body = app(app(var("x"), var("z")), app(var("y"), var("z")));
    lam("x", lam("y", lam("z", body)))
}

fn gensym(count: &Cell<u32>) -> String {
    count.set(count.get() + 1);
    format!("t{}", count.get())
}

/// The starting point: a traversal that rebuilds its term.
fn copy(term: &Term) -> Term {
    match term {
        Var(x) => var(x),
        Lam(x, body) => lam(x, copy(body)),
        App(function, argument) => app(copy(function), copy(argument)),
        Let(x, value, body) => let_(x, copy(value), copy(body)),
    }
}

fn identity_on_terms() -> Outcome {
    Outcome::text(copy(&s_combinator()))
}

/// A first attempt, which names each application on the spot. The lets end up inside each other.
fn name_calls(term: &Term, names: &Cell<u32>) -> Term {
    match term {
        Var(x) => var(x),
        Lam(x, body) => lam(x, name_calls(body, names)),
        App(function, argument) => {
            let t = gensym(names);
            let call = app(name_calls(function, names), name_calls(argument, names));
            let_(&t, call, var(&t))
        }
        Let(x, value, body) => let_(x, name_calls(value, names), name_calls(body, names)),
    }
}

fn nested_lets() -> Outcome {
    Outcome::text(name_calls(&s_combinator(), &Cell::new(0)))
}

/// The same traversal, but each `let` goes around everything that remains to be built.
fn a_normal<'e>(p: &Prompt<'e, Term>, term: &'e Term, names: &'e Cell<u32>) -> Term {
    // A binder's body has a `reset` of its own, so that no `let` leaves the scope of a variable.
    let under_binder = |body| reset(move |p| a_normal(p, body, names));
    match term {
        Var(x) => var(x),
        Lam(x, body) => lam(x, under_binder(body)),
        App(function, argument) => shift(p, move |k| {
            let t = gensym(names);
            let rest = k.resume(var(&t));
            // The operands insert their lets around this one. In the paper a handler is always
            // inside a `reset`; here one that shifts again writes that `reset` out.
            reset(move |p| {
                let call = app(a_normal(p, function, names), a_normal(p, argument, names));
                let_(&t, call, rest)
            })
        }),
        Let(x, value, body) => let_(x, a_normal(p, value, names), under_binder(body)),
    }
}

fn exercise_11_a_normal_form() -> Outcome {
    let (term, names) = (s_combinator(), Cell::new(0));
    Outcome::text(reset(|p| a_normal(p, &term, &names)))
}
