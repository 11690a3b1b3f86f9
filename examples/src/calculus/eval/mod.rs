//! An interpreter in direct style. It keeps no continuations of its own: the language's control
//! operators are those of [`ctl::multi`], on one prompt.
//!
//! A continuation's second resume replays the body of its `reset`, so the interpreter has only one
//! effect that a program can see, the naming of generated variables, and that is under
//! [`multi::once`]. The counts of steps and of depth are not: they measure real work, replays
//! included, and all they can do is end the run.

mod env;
mod value;

use std::cell::Cell;
use std::fmt::{self, Debug};
use std::rc::Rc;
use std::slice;

use ctl::multi::{self, Cont, Prompt};

use super::error::{Result, Span};
use super::limits::{Budget, EVAL_DEPTH, EVAL_STEPS, LEVEL, TERM_SIZE, exceeded};
use super::primitives;
use super::syntax::{Arm, Kind, Name, Part, Phrase, Term};
use env::Env;
use value::{Object, Value};

/// Evaluates the phrases of a program in turn.
pub struct Evaluator {
    machine: Rc<Machine>,
    definitions: Env,
}

impl Default for Evaluator {
    fn default() -> Self {
        let machine = Rc::new(Machine {
            control: Prompt::new(),
            exit: Prompt::new(),
            budget: Budget::new("evaluation", EVAL_STEPS),
            depth: Cell::new(0),
            delimiters: vec![Cell::new(0); LEVEL as usize + 1],
            stamps: Cell::new(0),
        });
        let definitions = Env::default();
        Self {
            machine,
            definitions,
        }
    }
}

impl Evaluator {
    /// The value of the next phrase of a resolved program, as a term to print. A function in it is
    /// the variable `<fun>`.
    pub fn run(&mut self, phrase: &Phrase) -> Result<Term> {
        let (machine, term, env) = (
            self.machine.clone(),
            phrase.term.erase(),
            self.definitions.clone(),
        );
        let value = self
            .machine
            .exit
            .reset(move || Ok(machine.eval(&term, &env)))?;
        let mut room = TERM_SIZE;
        let shown = value.show(phrase.term.span(), &mut room)?;
        if let Some(name) = &phrase.name {
            self.definitions = self.definitions.with(name, value);
        }
        primitives::closed(shown)
    }
}

impl Debug for Evaluator {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Evaluator").finish_non_exhaustive()
    }
}

struct Machine {
    /// The prompt of the program's own delimiters.
    control: Prompt<'static, Value>,
    /// The prompt around a phrase, to which an error aborts.
    exit: Prompt<'static, Result<Value>>,
    budget: Budget,
    /// The unfinished subterms, on running and on suspended stacks.
    depth: Cell<usize>,
    /// The unfinished delimiters of each level, likewise.
    delimiters: Vec<Cell<usize>>,
    /// The variables generated so far.
    stamps: Cell<usize>,
}

/// The steps that a delimiter, a capture or a resume counts as.
const CONTROL_STEPS: usize = 200;
/// The steps that a capture pays for each delimiter that it may cross, and so write to the log of.
const CROSSING_STEPS: usize = 200;
/// The steps that a node of generated code counts as.
const CODE_STEPS: usize = 40;
/// The bindings that a step of evaluation may search.
const BINDINGS_PER_STEP: usize = 8;

/// How far one rule gets: a term in tail position is left to the caller's loop.
enum Next {
    Value(Value),
    Tail(Term, Env),
}

impl Machine {
    fn eval(self: &Rc<Self>, term: &Term, env: &Env) -> Value {
        let _frame = self.enter(term.span());
        ctl::grow(|| self.finish(self.rule(term, env)))
    }

    fn finish(self: &Rc<Self>, mut next: Next) -> Value {
        loop {
            match next {
                Next::Value(value) => return value,
                Next::Tail(term, env) => next = self.rule(&term, &env),
            }
        }
    }

    fn rule(self: &Rc<Self>, term: &Term, env: &Env) -> Next {
        let span = term.span();
        self.spend(1, span);
        Next::Value(match term.kind() {
            Kind::Literal(literal) => Value::Literal(literal.clone()),
            Kind::Var(name) => self.lookup(name, env, span).clone(),
            Kind::App(f, argument) | Kind::Throw(f, argument) => {
                return self.apply(&self.eval(f, env), self.eval(argument, env), span);
            }
            Kind::Unary(op, a) => self.ok(primitives::unary(*op, &self.eval(a, env), span)),
            Kind::Binary(op, a, b) => {
                let (a, b) = (self.eval(a, env), self.eval(b, env));
                self.ok(primitives::binary(*op, &a, &b, span, &self.budget))
            }
            Kind::If(test, yes, no) => {
                let test = self.ok(primitives::boolean(&self.eval(test, env), span));
                return Next::Tail(if test { yes } else { no }.clone(), env.clone());
            }
            Kind::Let(bound, arm) => {
                return self.select(slice::from_ref(arm), &self.eval(bound, env), env, span);
            }
            Kind::Match(subject, arms) => {
                return self.select(arms, &self.eval(subject, env), env, span);
            }
            Kind::Reset(level, body) => self.reset(*level, body, env),
            Kind::Reset0(body) => self.reset(1, body, env),
            Kind::Shift0(handler) => self.shift0(term, handler, env),
            Kind::Quote(body) => Value::Code(self.quote(body, env)),
            _ => Object::Closure(term.clone(), env.clone()).into(),
        })
    }

    fn apply(self: &Rc<Self>, function: &Value, argument: Value, span: Span) -> Next {
        match function {
            Value::Heap(object) if let Object::Closure(term, env) = &**object => {
                match term.kind() {
                    Kind::Fun(arms) => self.select(arms, &argument, env, term.span()),
                    Kind::Fix(fix) => {
                        let unrolled =
                            self.finish(self.select(slice::from_ref(fix), function, env, span));
                        self.apply(&unrolled, argument, span)
                    }
                    _ => Next::Value(self.shift(
                        term.level().expect("it is `shift`"),
                        argument,
                        span,
                    )),
                }
            }
            Value::Heap(object) if let Object::Continuation(Some(k), level) = &**object => {
                let _frames = self.enter_delimiter(*level, span);
                Next::Value(k.resume(argument))
            }
            _ => self.ok(Err(primitives::stuck(span, "a function", function))),
        }
    }

    fn reset(self: &Rc<Self>, level: u32, body: &Term, env: &Env) -> Value {
        let _frames = self.enter_delimiter(level, body.span());
        let (this, body, env) = (self.clone(), body.clone(), env.clone());
        self.control
            .level(level)
            .reset(move || this.eval(&body, &env))
    }

    fn shift(self: &Rc<Self>, level: u32, handler: Value, span: Span) -> Value {
        let (this, prompt) = (
            self.clone(),
            self.prompt(&Term::new(Kind::Shift(level), span)),
        );
        multi::shift(prompt, move |k| {
            this.finish(this.apply(&handler, continuation(k, level), span))
        })
    }

    fn shift0(self: &Rc<Self>, operator: &Term, handler: &Arm, env: &Env) -> Value {
        let (this, handler, env, span) = (
            self.clone(),
            [handler.clone()],
            env.clone(),
            operator.span(),
        );
        multi::shift0(self.prompt(operator), move |k| {
            this.finish(this.select(&handler, &continuation(k, 1), &env, span))
        })
    }

    /// The prompt that `operator` captures up to.
    fn prompt(&self, operator: &Term) -> Prompt<'static, Value> {
        let level = operator.level().unwrap_or(1);
        let lower: usize = self.delimiters[..level as usize]
            .iter()
            .map(Cell::get)
            .sum();
        self.spend(CONTROL_STEPS + CROSSING_STEPS * lower, operator.span());
        let prompt = self.control.level(level);
        match prompt.is_set() {
            true => prompt,
            false => self.ok(Err(primitives::undelimited(operator))),
        }
    }

    /// Builds the code of a quote, as the thesis's combinators do: each binder gets a new name.
    fn quote(self: &Rc<Self>, term: &Term, env: &Env) -> Term {
        let span = term.span();
        let _frame = self.enter(span);
        self.spend(CODE_STEPS, span);
        let code = match term.kind() {
            Kind::Var(name) => primitives::splice(self.lookup(name, env, span), span)
                .map(|variable| term.with(variable.kind().clone())),
            Kind::Splice(code) => primitives::splice(&self.eval(code, env), span),
            Kind::Lift(value) => primitives::lift(&self.eval(value, env), span),
            _ if let Some((name, function, body)) = term.as_let_rec() => {
                let mut env = env.clone();
                let name = self.generate(name, &mut env, span);
                let (function, body) = (self.quote(function, &env), self.quote(body, &env));
                term.let_rec(name, function, body).bounded()
            }
            _ => term.map(|part| self.quote_part(part, env)).bounded(),
        };
        self.ok(code)
    }

    fn quote_part(self: &Rc<Self>, Part { pattern, body }: Part, env: &Env) -> Part {
        let mut env = env.clone();
        let mut generate = |name: &Name| self.generate(name, &mut env, body.span());
        let pattern = pattern.map(|pattern| pattern.rename(&mut generate));
        let body = self.quote(&body, &env);
        Part { pattern, body }
    }

    /// A new variable of generated code, which `name` stands for in `env` from now on.
    fn generate(&self, name: &Name, env: &mut Env, span: Span) -> Name {
        self.spend(CODE_STEPS, span);
        let new = name.stamped(multi::once(|| self.stamps.replace(self.stamps.get() + 1)) + 1);
        *env = env.with(name, Value::Code(Term::new(Kind::Var(new.clone()), span)));
        new
    }

    fn select(&self, arms: &[Arm], value: &Value, env: &Env, span: Span) -> Next {
        self.spend(arms.iter().map(|arm| arm.pattern.size()).sum(), span);
        let bind = |env: &Env, name: &Name, value: &Value| env.with(name, value.clone());
        let (body, env) = self.ok(primitives::select(arms, value, span, env, bind));
        Next::Tail(body.clone(), env)
    }

    fn lookup<'a>(&self, name: &Name, env: &'a Env, span: Span) -> &'a Value {
        let (distance, value) = env.find(name).expect("the program is resolved");
        self.spend(distance / BINDINGS_PER_STEP, span);
        value
    }

    /// The value of `result`. An error discards the rest of the phrase.
    fn ok<T>(&self, result: Result<T>) -> T {
        result.unwrap_or_else(|error| multi::abort(self.exit, Err(error)))
    }

    fn spend(&self, steps: usize, span: Span) {
        if !self.budget.spend(steps) {
            self.ok(Err(self.budget.exhausted(span)))
        }
    }

    fn enter(&self, span: Span) -> Frame<'_> {
        if self.depth.get() == EVAL_DEPTH {
            self.ok(Err(exceeded(
                span,
                "evaluation",
                EVAL_DEPTH,
                "levels of recursion",
            )))
        }
        Frame::new(&self.depth)
    }

    fn enter_delimiter(&self, level: u32, span: Span) -> [Frame<'_>; 2] {
        self.spend(CONTROL_STEPS, span);
        [
            self.enter(span),
            Frame::new(&self.delimiters[level as usize]),
        ]
    }
}

/// Adds one to a count, until its frame ends or is discarded.
struct Frame<'a>(&'a Cell<usize>);

impl<'a> Frame<'a> {
    fn new(count: &'a Cell<usize>) -> Self {
        count.update(|n| n + 1);
        Self(count)
    }
}

impl Drop for Frame<'_> {
    fn drop(&mut self) {
        self.0.update(|n| n - 1);
    }
}

/// A continuation often outlives its handler. Detached, it keeps its stack for its first resume.
fn continuation(k: Cont<'static, Value, Value>, level: u32) -> Value {
    Object::Continuation(Some(k.detach()), level).into()
}
