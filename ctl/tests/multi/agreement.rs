//! Replay against true copying, on random programs.

use std::cell::RefCell;
use std::ops::ControlFlow::{Break, Continue};
use std::panic::resume_unwind;
use std::rc::Rc;

use ctl::multi::{Cont, Prompt, abort, control, control0, iterate, once, shift, shift0};
use fastrand::Rng;

use crate::machine::{Machine, Operator, Outcome, Tag, Term, mix, stops};
use crate::support::{catch, panic_of};

const PROMPTS: usize = 2;

#[derive(Clone)]
enum Value {
    Int(i64),
    Cont(Cont<'static, Value, Value>),
}

impl Value {
    fn int(&self) -> i64 {
        match self {
            Value::Int(n) => *n,
            Value::Cont(_) => 0,
        }
    }
}

/// Every frame and every closure holds one, so the count of `output` shows any that is not dropped.
#[derive(Clone)]
struct Env {
    values: Vec<Value>,
    prompts: [Prompt<'static, Value>; PROMPTS],
    output: Rc<RefCell<Vec<i64>>>,
    has_checkpoints: bool,
}

impl Env {
    fn with(&self, value: Value) -> Self {
        let mut env = self.clone();
        env.values.push(value);
        env
    }

    fn prompt(&self, (prompt, level): Tag) -> Prompt<'static, Value> {
        self.prompts[prompt].level(level)
    }
}

/// `None` if `f` fails for want of a delimiter.
fn attempt(f: impl FnOnce() -> Value) -> Option<Value> {
    let payload = match catch(f) {
        Ok(value) => return Some(value),
        Err(payload) => payload,
    };
    let message = payload.downcast_ref::<String>().map(String::as_str);
    let message = message.or(payload.downcast_ref::<&str>().copied());
    let failures = [
        "no delimiter",
        "cannot capture across",
        "the closure of this `once`",
    ];
    if !failures
        .iter()
        .any(|it| message.is_some_and(|message| message.starts_with(it)))
    {
        resume_unwind(payload);
    }
    None
}

fn eval(term: &Term, env: &Env) -> Value {
    match term {
        Term::Int(n) => Value::Int(*n),
        Term::Var(index) => env.values[env.values.len() - 1 - index].clone(),
        Term::Let(value, body) => eval(body, &env.with(eval(value, env))),
        Term::Apply(function, argument) => match (eval(function, env), eval(argument, env)) {
            (Value::Cont(k), argument) => k.resume(argument),
            (Value::Int(n), argument) => Value::Int(mix(n, argument.int())),
        },
        Term::IfEven(test, yes, no) => eval(
            if eval(test, env).int() % 2 == 0 {
                yes
            } else {
                no
            },
            env,
        ),
        Term::Loop(rounds, start, body) => {
            let round = |(left, state): (u32, Value)| match stops(left, state.int()) {
                true => Break(state),
                false => Continue((left - 1, eval(body, &env.with(state)))),
            };
            let mut step = Continue((*rounds, eval(start, env)));
            loop {
                match step {
                    Continue(state) if env.has_checkpoints => return iterate(state, round),
                    Continue(state) => step = round(state),
                    Break(result) => return result,
                }
            }
        }
        Term::Print(term) => {
            let value = eval(term, env);
            once(|| env.output.borrow_mut().push(value.int()));
            value
        }
        Term::Once(term) => once(|| eval(term, env)),
        Term::Try(term) => attempt(|| eval(term, env)).unwrap_or(Value::Int(-1)),
        Term::IsSet(tag) => Value::Int(env.prompt(*tag).is_set().into()),
        Term::Reset(tag, body) => {
            let (p, body, env) = (env.prompt(*tag), body.clone(), env.clone());
            p.reset(move || eval(&body, &env))
        }
        Term::Abort(tag, value) => abort(env.prompt(*tag), eval(value, env)),
        &Term::Capture(operator, tag, ref handler) => {
            let (p, handler, env) = (env.prompt(tag), handler.clone(), env.clone());
            let handler = move |k: Cont<'static, _, _>| {
                let k = if operator.detaches { k.detach() } else { k };
                eval(&handler, &env.with(Value::Cont(k)))
            };
            match (operator.handler_is_inside, operator.restores) {
                (true, true) => shift(p, handler),
                (true, false) => control(p, handler),
                (false, true) => shift0(p, handler),
                (false, false) => control0(p, handler),
            }
        }
    }
}

/// Checks `multi`, with `iterate` and without.
#[track_caller]
pub fn check(program: &Term, expected: &Outcome) {
    for has_checkpoints in [false, true] {
        assert_eq!(
            &run(program, has_checkpoints),
            expected,
            "{has_checkpoints}: {program:?}"
        );
    }
}

pub fn programs() -> usize {
    std::env::var("CTL_PROGRAMS").map_or(6000, |count| count.parse().unwrap())
}

fn run(program: &Term, has_checkpoints: bool) -> Outcome {
    let env = Env {
        values: Vec::new(),
        prompts: std::array::from_fn(|_| Prompt::new()),
        output: Rc::default(),
        has_checkpoints,
    };
    let value = attempt(|| eval(program, &env)).map(|value| value.int());
    let output = Rc::into_inner(env.output).expect("every frame and closure is dropped");
    (value, output.into_inner())
}

fn random_term(random: &mut Rng, depth: u32, bound: usize) -> Rc<Term> {
    let tag = (
        random.usize(..PROMPTS),
        random.choice([1, 1, 1, 2, 3]).unwrap(),
    );
    let operator = Operator {
        handler_is_inside: random.bool(),
        restores: random.u8(..3) > 0,
        detaches: random.bool(),
    };
    let variable = Rc::new(match bound {
        0 => Term::Int(1),
        _ => Term::Var(random.usize(..bound).min(random.usize(..bound))),
    });
    let (number, kind) = (
        random.i64(0..10),
        random.u32(..if depth == 0 { 3 } else { 30 }),
    );
    let mut sub = |binds| random_term(random, depth.saturating_sub(1), bound + binds);
    Rc::new(match kind {
        0 => Term::Int(number),
        1 => return variable,
        2 => Term::IsSet(tag),
        3 | 4 => Term::Let(sub(0), sub(1)),
        5..=7 => Term::Apply(sub(0), sub(0)),
        8 | 9 => Term::Apply(variable, sub(0)),
        10 => Term::IfEven(sub(0), sub(0), sub(0)),
        11..=13 => Term::Print(sub(0)),
        14 => Term::Once(sub(0)),
        15 => Term::Try(sub(0)),
        16..=18 => Term::Reset(tag, sub(0)),
        19 => Term::Abort(tag, sub(0)),
        26..=28 => Term::Loop(number as u32 % 4, sub(0), sub(1)),
        20..=22 => Term::Capture(operator, tag, sub(1)),
        _ => {
            let mut resume = || Rc::new(Term::Apply(Rc::new(Term::Var(0)), sub(1)));
            Term::Capture(operator, tag, Rc::new(Term::Apply(resume(), resume())))
        }
    })
}

#[test]
fn replay_agrees_with_copying() {
    let programs = programs();
    let mut random = Rng::with_seed(0xC0FFEE);
    let (mut finished, mut many_shot) = (0, 0);
    let check_all = || {
        for _ in 0..programs {
            let delimit = |body, prompt| Rc::new(Term::Reset((prompt, 3), body));
            let program = [0, 1, 0, 1, 0, 1]
                .into_iter()
                .fold(random_term(&mut random, 5, 0), delimit);
            let mut machine = Machine::default();
            if let Some(expected) = machine.run(&program) {
                check(&program, &expected);
                finished += 1;
                many_shot += usize::from(machine.is_many_shot);
            }
        }
        crate::support::throw("done")
    };
    // This keeps the programs' own failures from being printed.
    assert_eq!(panic_of(check_all).0, "done");
    println!("{finished} programs agree, and {many_shot} resume a continuation more than once");
    assert!(finished > programs * 9 / 10 && many_shot > programs / 6);
}
