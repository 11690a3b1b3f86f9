//! A second meaning for the unstaged language, to compare the machine with: an interpreter in direct
//! style, whose control operators are those of `ctl::multi`.
//!
//! There a second resume replays the body of its `reset`. Every use of the store or the output is
//! under `once`, so that a replay repeats none of them, and the two must agree.

use std::cell::{Cell, RefCell};
use std::rc::Rc;

use ctl::multi::{self, Cont, Prompt, once};
use ctl_examples::calculus::Fault;
use ctl_examples::calculus::syntax::{
    Arm, Binary, Effect, Kind, Literal, Name, Order, Term, Unary,
};
use itertools::Itertools;

use crate::support::Seen;

#[derive(Clone)]
enum Value {
    Constant(Literal),
    /// A constructor's name, `::` or `,`, and the parts.
    Data(Rc<str>, Rc<[Value]>),
    Cells(Rc<RefCell<Vec<Value>>>),
    Function(Rc<dyn Fn(Value) -> Outcome>),
}

#[derive(Clone)]
enum Abrupt {
    Raise(Value),
    Overflow,
}

type Outcome = Result<Value, Abrupt>;
type Env = rpds::RedBlackTreeMap<Name, Value>;

const UNIT: Value = Value::Constant(Literal::Unit);

struct Interpreter {
    order: Order,
    prompt: Prompt<'static, Outcome>,
    output: RefCell<String>,
    has_replayed: Cell<bool>,
}

/// The run of a resolved term that does not get stuck, and whether it resumes a continuation twice.
pub fn interpret(term: &Term, order: Order) -> (Seen, bool) {
    let this = Rc::new(Interpreter {
        order,
        prompt: Prompt::new(),
        output: RefCell::default(),
        has_replayed: Cell::default(),
    });
    let result = this.eval(term, &Env::new()).map(|value| value.show(false));
    let seen = Seen {
        output: this.output.take(),
        result: result.map_err(|_| Fault::Failure),
    };
    (seen, this.has_replayed.get())
}

impl Interpreter {
    fn eval(self: &Rc<Self>, term: &Term, env: &Env) -> Outcome {
        ctl::grow(|| self.rule(term, env))
    }

    fn rule(self: &Rc<Self>, term: &Term, env: &Env) -> Outcome {
        let (this, outer) = (self.clone(), env.clone());
        match term.kind() {
            Kind::Literal(literal) => Ok(Value::Constant(literal.clone())),
            Kind::Var(name) => Ok(env[name].clone()),
            Kind::Library(_, definition) => self.eval(definition, &Env::new()),
            Kind::Fun(arms) => {
                let arms = arms.clone();
                Ok(function(move |value| {
                    this.select(&arms, &value, &outer, None)
                }))
            }
            Kind::Fix(fix) => Ok(self.recursive(fix, env)),
            Kind::Sequence(first, rest) => self.eval(first, env).and_then(|_| self.eval(rest, env)),
            Kind::If(test, yes, no) => {
                self.eval(if self.holds(test, env)? { yes } else { no }, env)
            }
            Kind::Let(bound, arm) => self.select(
                std::slice::from_ref(arm),
                &self.eval(bound, env)?,
                env,
                None,
            ),
            Kind::Match(subject, arms) => self.select(arms, &self.eval(subject, env)?, env, None),
            Kind::Try(body, arms) => match self.eval(body, env) {
                Err(Abrupt::Raise(exception)) => {
                    self.select(arms, &exception, env, Some(&exception))
                }
                other => other,
            },
            Kind::While(test, body) => {
                while self.holds(test, env)? {
                    self.eval(body, env)?;
                }
                Ok(UNIT)
            }
            Kind::For(direction, first, last, arm) => {
                let (mut counter, last) =
                    (self.eval(first, env)?.int(), self.eval(last, env)?.int());
                while direction.reaches(counter, last) {
                    self.select(std::slice::from_ref(arm), &int(counter), env, None)?;
                    counter += *direction as i64;
                }
                Ok(UNIT)
            }
            Kind::Reset(level, body) => {
                let body = body.clone();
                self.prompt
                    .level(*level)
                    .reset(move || this.eval(&body, &outer))
            }
            &Kind::Shift(level) => Ok(function(move |handler| {
                let this = this.clone();
                Ok(multi::shift(this.prompt.level(level), move |k| {
                    handler.call(this.continuation(k))
                }))
            })),
            Kind::Shift0(arm) => {
                let arms = [arm.clone()];
                Ok(multi::shift0(self.prompt, move |k| {
                    this.select(&arms, &this.continuation(k), &outer, None)
                }))
            }
            kind => {
                let backwards =
                    self.order == Order::RightToLeft && !matches!(kind, Kind::Together(_));
                let mut parts = term.parts();
                if backwards {
                    parts.reverse();
                }
                let mut operands: Vec<Value> = parts
                    .iter()
                    .map(|it| self.eval(&it.body, env))
                    .try_collect()?;
                if backwards {
                    operands.reverse();
                }
                self.operation(kind, operands)
            }
        }
    }

    fn operation(&self, kind: &Kind, operands: Vec<Value>) -> Outcome {
        Ok(match (kind, &operands[..]) {
            (Kind::App(..), [f, argument]) => return f.call(argument.clone()),
            (Kind::Unary(Unary::Not, _), [a]) => truth(a.show(false) == "false"),
            (Kind::Unary(Unary::StringOfInt, _), [a]) => text(&a.show(false)),
            (Kind::Binary(op, ..), [a, b]) if *op != Binary::Cons => return binary(*op, a, b),
            (Kind::Effect(Effect::Raise, _), [exception]) => {
                return Err(Abrupt::Raise(exception.clone()));
            }
            (Kind::Effect(effect, _), _) => return once(|| self.effect(*effect, &operands)),
            _ => Value::Data(label(kind), operands.into()),
        })
    }

    fn effect(&self, effect: Effect, operands: &[Value]) -> Outcome {
        let (cells, index, new) = match (effect, operands) {
            (Effect::Ref | Effect::Array, _) => {
                return Ok(Value::Cells(Rc::new(operands.to_vec().into())));
            }
            (Effect::Print, [Value::Constant(Literal::String(text))]) => {
                self.output.borrow_mut().push_str(text);
                return Ok(UNIT);
            }
            (Effect::Get | Effect::Set, [Value::Cells(cells), new @ ..]) => (cells, 0, new.first()),
            (_, [Value::Cells(cells), index, new @ ..]) => {
                (cells, index.int() as usize, new.first())
            }
            _ => panic!("{effect:?} is stuck"),
        };
        match (cells.borrow_mut().get_mut(index), new) {
            (None, _) => Err(raised("Invalid_argument")),
            (Some(cell), None) => Ok(cell.clone()),
            (Some(cell), Some(new)) => {
                *cell = new.clone();
                Ok(UNIT)
            }
        }
    }

    fn holds(self: &Rc<Self>, test: &Term, env: &Env) -> Result<bool, Abrupt> {
        Ok(self.eval(test, env)?.show(false) == "true")
    }

    /// The first arm that fits. With none, it raises `otherwise` or `Match_failure`.
    fn select(
        self: &Rc<Self>,
        arms: &[Arm],
        value: &Value,
        env: &Env,
        otherwise: Option<&Value>,
    ) -> Outcome {
        for Arm { pattern, body } in arms {
            match (fit(pattern, value, env.clone()), body.kind()) {
                (Some(env), Kind::When(guard, body)) if self.holds(guard, &env)? => {
                    return self.eval(body, &env);
                }
                (None, _) | (_, Kind::When(..)) => {}
                (Some(env), _) => return self.eval(body, &env),
            }
        }
        Err(otherwise
            .cloned()
            .map_or_else(|| raised("Match_failure"), Abrupt::Raise))
    }

    /// The functions of a `let rec`, each of which unrolls it once more when it is called.
    fn recursive(self: &Rc<Self>, fix: &Arm, env: &Env) -> Value {
        let member = |(_, body): (&Term, &Term)| {
            let (this, fix, body, env) = (self.clone(), fix.clone(), body.clone(), env.clone());
            function(move |value| {
                let env = fit(&fix.pattern, &this.recursive(&fix, &env), env.clone()).unwrap();
                this.eval(&body, &env)?.call(value)
            })
        };
        let members = Term::sides(&fix.pattern, &fix.body).into_iter().map(member);
        members
            .exactly_one()
            .unwrap_or_else(|all| Value::Data(",".into(), all.collect()))
    }

    fn continuation(self: &Rc<Self>, k: Cont<'static, Value, Outcome>) -> Value {
        let (this, is_used) = (self.clone(), Cell::new(false));
        function(move |value| {
            this.has_replayed
                .set(is_used.replace(true) || this.has_replayed.get());
            k.resume(value)
        })
    }
}

fn fit(pattern: &Term, value: &Value, env: Env) -> Option<Env> {
    match (pattern.kind(), value) {
        (Kind::Wildcard, _) => Some(env),
        (Kind::Var(name), _) => Some(env.insert(name.clone(), value.clone())),
        (Kind::As(a, b), _) => fit(b, value, fit(a, value, env)?),
        (Kind::Or(a, b), _) => fit(a, value, env.clone()).or_else(|| fit(b, value, env)),
        (Kind::Literal(a), Value::Constant(b)) => (a == b).then_some(env),
        (kind, Value::Data(name, items)) if pattern.is_data() && label(kind) == *name => {
            let mut parts = pattern.parts().into_iter().zip(&items[..]);
            parts.try_fold(env, |env, (part, item)| fit(&part.body, item, env))
        }
        _ => None,
    }
}

fn label(kind: &Kind) -> Rc<str> {
    match kind {
        Kind::Construct(constructor, _) => constructor.name.text().into(),
        Kind::Binary(..) => "::".into(),
        Kind::Tuple(_) | Kind::Together(_) => ",".into(),
        _ => panic!("{kind:?} is not in random programs"),
    }
}

fn binary(op: Binary, a: &Value, b: &Value) -> Outcome {
    let arithmetic =
        |f: fn(i64, i64) -> Option<i64>| f(a.int(), b.int()).map(int).ok_or(Abrupt::Overflow);
    match (op, a, b) {
        (Binary::Append, Value::Data(name, parts), _) => Ok(Value::Data(
            name.clone(),
            [parts[0].clone(), binary(op, &parts[1], b)?].into(),
        )),
        (Binary::Append, ..) => Ok(b.clone()),
        (Binary::Add, ..) => arithmetic(i64::checked_add),
        (Binary::Subtract, ..) => arithmetic(i64::checked_sub),
        (Binary::Multiply, ..) => arithmetic(i64::checked_mul),
        (Binary::Divide | Binary::Modulo, ..) if b.int() == 0 => Err(raised("Division_by_zero")),
        (Binary::Divide, ..) => arithmetic(i64::checked_div),
        (Binary::Modulo, ..) => arithmetic(i64::checked_rem),
        (_, Value::Constant(a), Value::Constant(b)) => Ok(match (op, a, b) {
            (Binary::Concat, Literal::String(a), Literal::String(b)) => text(&format!("{a}{b}")),
            _ if a == b => truth(op.symbol().contains('=')),
            _ => truth(op.symbol().contains(if a < b { '<' } else { '>' })),
        }),
        _ => panic!("random programs compare only constants"),
    }
}

fn function(f: impl Fn(Value) -> Outcome + 'static) -> Value {
    Value::Function(Rc::new(f))
}

fn int(n: i64) -> Value {
    Value::Constant(Literal::Int(n))
}

fn truth(value: bool) -> Value {
    Value::Constant(Literal::Bool(value))
}

fn text(text: &str) -> Value {
    Value::Constant(Literal::String(text.into()))
}

fn raised(name: &str) -> Abrupt {
    Abrupt::Raise(Value::Data(name.into(), [].into()))
}

impl Value {
    fn int(&self) -> i64 {
        self.show(false).parse().unwrap()
    }

    fn call(&self, argument: Self) -> Outcome {
        match self {
            Self::Function(f) => f(argument),
            _ => panic!("a call is stuck"),
        }
    }

    /// As the command prints it, or with `is_tail` as the rest of a list whose bracket is open.
    fn show(&self, is_tail: bool) -> String {
        let all = |items: &[Self], gap: &str| items.iter().map(|it| it.show(false)).join(gap);
        match self {
            Self::Constant(Literal::Nil) if is_tail => "]".to_owned(),
            Self::Constant(literal) => literal.to_string(),
            Self::Data(name, parts) if **name == *"::" => {
                let before = if is_tail { "; " } else { "[" };
                format!("{before}{}{}", parts[0].show(false), parts[1].show(true))
            }
            Self::Data(_, items) => format!("({})", all(items, ", ")),
            Self::Cells(items) => format!("[|{}|]", all(&items.borrow(), "; ")),
            Self::Function(_) => "<fun>".to_owned(),
        }
    }
}
