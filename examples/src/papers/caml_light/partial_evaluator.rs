//! Section 5.6: an online partial evaluator for a language with shift and reset. It runs what it can
//! of a term, and leaves the rest as a term.
//!
//! It shifts for two purposes: to insert a `let` for a call that it cannot run, and to run the
//! term's own shifts. Those may resume many times, so this takes `multi`.

use std::cell::Cell;
use std::collections::HashMap;
use std::fmt::{self, Display};
use std::rc::Rc;

use ctl::multi::{Prompt, once, shift};

use self::Term::{App, Lam, Let, Reset, Shift, Var};
use self::Value::{Dynamic, Static};
use crate::papers::{Outcome, programs};

programs! {
    in "partial_evaluator.rs":
    CamlLight "5.6" partial_evaluator =>
        "(lam x1. (shift k2. (reset (k2 @ (lam v3. (reset (let t4 = (v3 @ x1) in t4)))))))",
    CamlLight "5.6" partial_evaluator_unfolds =>
        "(lam f1. (shift k2. (reset (k2 @ f1))))",
    CamlLight "5.6" partial_evaluator_replays =>
        "(lam f1. (shift k2. (reset (k2 @ (let t3 = (f1 @ f1) in \
         (let t6 = (t3 @ f1) in t6))))))",
}

#[derive(Clone)]
enum Term {
    Var(String),
    Lam(String, Rc<Term>),
    App(Rc<Term>, Rc<Term>),
    Shift(String, Rc<Term>),
    Reset(Rc<Term>),
    Let(String, Rc<Term>, Rc<Term>),
}

impl Display for Term {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Var(x) => write!(f, "{x}"),
            Lam(x, body) => write!(f, "(lam {x}. {body})"),
            App(function, argument) => write!(f, "({function} @ {argument})"),
            Shift(k, body) => write!(f, "(shift {k}. {body})"),
            Reset(body) => write!(f, "(reset {body})"),
            Let(x, value, body) => write!(f, "(let {x} = {value} in {body})"),
        }
    }
}

fn var(name: &str) -> Rc<Term> {
    Var(name.into()).into()
}

fn lam(name: &str, body: Rc<Term>) -> Rc<Term> {
    Lam(name.into(), body).into()
}

fn app(function: Rc<Term>, argument: Rc<Term>) -> Rc<Term> {
    App(function, argument).into()
}

/// What is known of a value now.
#[derive(Clone)]
enum Value {
    /// Only the code that will compute it.
    Dynamic(Rc<Term>),
    /// A function: its code, in case it must stay, and the means to call it at once.
    Static(Rc<Term>, Rc<dyn Fn(Value) -> Value>),
}

fn lift(value: Value) -> Rc<Term> {
    match value {
        Dynamic(code) | Static(code, _) => code,
    }
}

/// The variables in scope, with the prompt and the supply of names that every scope shares.
#[derive(Clone)]
struct Env {
    p: Prompt<'static, Value>,
    names: Rc<Cell<u32>>,
    values: HashMap<String, Value>,
}

impl Env {
    fn with(&self, name: &str, value: Value) -> Self {
        let mut env = self.clone();
        env.values.insert(name.into(), value);
        env
    }

    /// Counting is an effect. Under `once`, a replay gets the name that the first run got.
    fn gensym(&self, stem: &str) -> String {
        once(|| {
            self.names.set(self.names.get() + 1);
            format!("{stem}{}", self.names.get())
        })
    }
}

/// The answer type is `Value` throughout.
fn peval(term: &Term, env: &Env) -> Value {
    let (env, p) = (env.clone(), env.p);
    match term.clone() {
        Var(x) => env.values[&x].clone(),
        Lam(x, body) => {
            let code = residual_function(&x, &body, &env);
            let call = move |argument| peval(&body, &env.with(&x, argument));
            Static(code, Rc::new(call))
        }
        App(function, argument) => match (peval(&function, &env), peval(&argument, &env)) {
            (Static(_, call), argument) => call(argument),
            // The call must happen later, exactly once and in this order: name it with a `let`.
            (Dynamic(function), argument) => {
                let (t, call) = (env.gensym("t"), app(function, lift(argument)));
                shift(p, move |k| {
                    let rest = lift(k.resume(Dynamic(var(&t))));
                    Dynamic(Let(t.clone(), call.clone(), rest).into())
                })
            }
        },
        // Our continuation is the term's. One resume gives its code, and each call is another.
        Shift(name, body) => shift(p, move |k| {
            let v = env.gensym("v");
            let code = lam(&v, Reset(lift(k.resume(Dynamic(var(&v))))).into());
            let k = Static(code, Rc::new(move |value| k.resume(value)));
            peval(&body, &env.with(&name, k))
        }),
        Reset(body) => p.reset(move || peval(&body, &env)),
        Let(x, value, body) => peval(&app(lam(&x, body), value), &env),
    }
}

/// The code of `λx. body`. Its caller's continuation is not known yet, so the code asks for it.
fn residual_function(x: &str, body: &Rc<Term>, env: &Env) -> Rc<Term> {
    let (new_x, new_k) = (env.gensym(x), env.gensym("k"));
    let (body, k) = (body.clone(), var(&new_k));
    let env = env.with(x, Dynamic(var(&new_x)));
    let code = env.p.reset(move || {
        let result = lift(peval(&body, &env));
        Dynamic(Reset(app(k.clone(), result)).into())
    });
    lam(&new_x, Shift(new_k, lift(code)).into())
}

/// The paper's `f`. The term must be closed.
fn specialize(term: Rc<Term>) -> Outcome {
    let env = Env {
        p: Prompt::new(),
        names: Rc::default(),
        values: HashMap::new(),
    };
    Outcome::text(lift(env.p.reset(move || peval(&term, &env))))
}

/// The paper's term, `λx. reset ((shift k. k) x)`.
fn partial_evaluator() -> Outcome {
    let capture = Shift("k".into(), var("k")).into();
    specialize(lam("x", Reset(app(capture, var("x"))).into()))
}

/// `λf. let id = λy. y in id f`, which is not in the paper. Both calls are known, and vanish.
fn partial_evaluator_unfolds() -> Outcome {
    let (id, body) = (lam("y", var("y")), app(var("id"), var("f")));
    specialize(lam("f", Let("id".into(), id, body).into()))
}

/// `λf. reset ((f f) (shift k. k f))`, which is not in the paper. `k` is resumed twice, and `t3`
/// keeps its name in the second run.
fn partial_evaluator_replays() -> Outcome {
    let capture = Shift("k".into(), app(var("k"), var("f"))).into();
    specialize(lam(
        "f",
        Reset(app(app(var("f"), var("f")), capture)).into(),
    ))
}
