//! The papers' reduction rules, one step at a time.
//!
//! ```text
//! (fun x -> e) v                      ~>  e[x := v]
//! reset@n v,  reset0 v                ~>  v
//! reset@j F[shift@n (fun k -> e)]     ~>  reset@j e[k := fun v -> reset@n F[v]]       n <= j
//! reset0 F[shift0 (fun k -> e)]       ~>  e[k := fun v -> reset0 F[v]]
//! try G[raise v] with x -> e          ~>  e[x := v]
//! .<C[fun x -> e]>.                   ~>  .<C[fun x_1 -> e[x := x_1]]>.               x_1 fresh
//! .<C[.~.<e>.]>.                      ~>  .<C[e]>.
//! ```
//!
//! `F` holds no delimiter of level n or more, and `reset0` counts as one of level 1. `G` holds no
//! `try`. A value's only free variables are generated ones, and a continuation that binds one must
//! bind it again when it is thrown to. So substitution renames nothing. There is no store, and so no
//! rule for a reference or an array.

use std::collections::{BTreeSet, HashMap};
use std::rc::Rc;
use std::{mem, slice};

use super::error::{Error, Fault, Result, Span};
use super::limits::{Budget, REDUCTION_SIZE, SHOWN_STEPS, STEPS};
use super::primitives::{self, Abrupt, Data, Outcome, Shape};
use super::scope::Stage;
use super::syntax::{
    Arm, Binary, Binding, Builtin, Constructor, Effect, Kind, Literal, Name, Order, Part, Term,
};

/// Reduces the phrases of a program in turn.
#[derive(Debug)]
pub struct Reducer {
    order: Order,
    definitions: HashMap<Name, Term>,
    stamps: usize,
    /// What the last step has printed.
    printed: String,
    budget: Budget,
}

/// What one step makes of a subterm.
enum Step {
    /// Nothing: it is a value, or finished code.
    Done,
    Reduced(Term),
    /// An exception that was raised at this place is looking for its `try`.
    Raising(Term, Span),
    /// A control operator is looking for its delimiter, and has taken `context` so far.
    Capturing {
        operator: Term,
        handler: Term,
        context: Term,
    },
}

/// The variable in the hole of a context. No context binds a variable of the source around its hole.
const HOLE: &str = "v";
/// The steps of the budget that copying a node counts as.
const COPY_STEPS: usize = 32;
const TASK: &str = "the reduction sequence";

impl Reducer {
    /// A reducer that has seen no definitions.
    pub fn new(order: Order) -> Self {
        Self {
            order,
            definitions: HashMap::new(),
            stamps: 0,
            printed: String::new(),
            budget: Budget::new(TASK, STEPS),
        }
    }

    /// Reduces the term of a resolved phrase to its value. `visit` is shown each term from the first
    /// to the last, and what the step to it has printed. Annotations are dropped, and earlier
    /// definitions replaced by their values.
    pub fn run<E: From<Error>>(
        &mut self,
        binding: &Binding,
        mut visit: impl FnMut(&Term, &str) -> std::result::Result<(), E>,
    ) -> std::result::Result<Term, E> {
        self.budget = Budget::new(TASK, STEPS);
        let span = binding.term.span();
        let mut term = binding.term.erase();
        let free = term.free_variables();
        let free: BTreeSet<_> = free.iter().filter_map(Term::name).collect();
        for (name, value) in free
            .into_iter()
            .filter_map(|name| self.definitions.get_key_value(name))
        {
            term = self.substitute(&term, name, value)?;
        }
        let mut nodes = 0;
        for _ in 0..=SHOWN_STEPS.get() {
            nodes += term.size();
            REDUCTION_SIZE.check(nodes, TASK, span)?;
            visit(&term, &mem::take(&mut self.printed))?;
            let error = match self.step(&term, Stage::Now)? {
                Step::Reduced(next) => {
                    term = next.bounded()?;
                    continue;
                }
                Step::Done => match fit(&binding.pattern.erase(), &term)? {
                    Some(bound) => {
                        self.definitions.extend(bound);
                        return Ok(primitives::closed(term)?);
                    }
                    None => primitives::uncaught(&match_failure(span), binding.pattern.span()),
                },
                Step::Raising(exception, span) => primitives::uncaught(&exception, span),
                Step::Capturing { operator, .. } => {
                    primitives::undelimited(operator.level(), operator.span())
                }
            };
            return Err(error.into());
        }
        Err(SHOWN_STEPS.exceeded(TASK, span).into())
    }

    /// Steps the first operand of `term` that is not done, or else `term` itself.
    fn step(&mut self, term: &Term, stage: Stage) -> Result<Step> {
        let mut parts = term.parts();
        let operands = match stage {
            Stage::Now => self.order.operands(term),
            Stage::Later => (0..parts.len()).collect(),
        };
        if stage == Stage::Later
            && let Some((pattern, function, body)) = term.as_let_rec()
            && let Some((pattern, [function, body])) = self.generate(pattern, [function, body])?
        {
            return Ok(Step::Reduced(term.let_rec(&pattern, function, body)));
        }
        for index in operands {
            if let Part {
                pattern: Some(pattern),
                body,
            } = &parts[index]
                && let Some((pattern, [body])) = self.generate(pattern, [body])?
            {
                parts[index] = Part {
                    pattern: Some(pattern),
                    body,
                };
                return Ok(Step::Reduced(term.with_parts(parts)));
            }
            let step = ctl::grow(|| self.step(&parts[index].body, stage.inside(term)))?;
            let mut plug = |body: Term| {
                parts[index].body = body;
                term.with_parts(parts.drain(..))
            };
            return Ok(match step {
                Step::Done => continue,
                Step::Reduced(body) => Step::Reduced(plug(body)),
                Step::Raising(exception, span) => match (term.kind(), stage) {
                    (Kind::Try(_, arms), Stage::Now) => self.handle(arms, exception, span)?,
                    _ => Step::Raising(exception, span),
                },
                Step::Capturing {
                    operator,
                    handler,
                    context,
                } => match self.capture(term, &operator, &handler, &context)? {
                    Some(reduct) => Step::Reduced(reduct),
                    None => Step::Capturing {
                        context: plug(context),
                        operator,
                        handler,
                    },
                },
            });
        }
        match (term.kind(), stage) {
            (Kind::Splice(code), _) => primitives::splice(code, term.span()).map(Step::Reduced),
            (Kind::Lift(value), _) => primitives::lift(value, term.span()).map(Step::Reduced),
            (_, Stage::Later) => Ok(Step::Done),
            (_, Stage::Now) => self.contract(term).or_else(|abrupt| match abrupt {
                Abrupt::Raise(exception) => Ok(Step::Raising(exception, term.span())),
                Abrupt::Error(error) => Err(*error),
            }),
        }
    }

    /// The rule for a term whose operands are values.
    fn contract(&mut self, term: &Term) -> Outcome<Step, Term> {
        let span = term.span();
        let unit = || Term::literal(Literal::Unit, span);
        let capturing = |operator: &Term, handler: Term| Step::Capturing {
            operator: term.with(operator.kind().clone()),
            handler,
            context: term.with(Kind::Var(HOLE.into())),
        };
        Ok(Step::Reduced(match term.kind() {
            _ if term.is_data() => return Ok(Step::Done),
            Kind::App(f, handler) if matches!(f.kind(), Kind::Shift(_)) => {
                return Ok(capturing(f, handler.clone()));
            }
            Kind::Shift0(arm) => {
                return Ok(capturing(term, term.with(Kind::Fun(vec![arm.clone()]))));
            }
            Kind::App(f, value) => self.apply(f, value, span)?,
            Kind::Unary(op, a) => primitives::unary(*op, a, span, &self.budget)?,
            Kind::Binary(op, a, b) => primitives::binary(*op, a, b, span, &self.budget)?,
            Kind::Effect(Effect::Raise, operands) => {
                return Err(primitives::raise(operands[0].clone(), span));
            }
            Kind::Effect(Effect::Print, operands) => {
                self.printed
                    .push_str(&primitives::string(&operands[0], span)?);
                unit()
            }
            Kind::Effect(..) => {
                let message = format!("`--steps` does not cover {}", term.kind().describe());
                return Err(Error::new(Fault::Unsupported, span, message).into());
            }
            Kind::Fix(fix) if fix.pattern.name().is_none() => self.unroll(term, fix)?,
            Kind::Sequence(_, rest) => rest.clone(),
            Kind::If(test, yes, _) if primitives::boolean(test, span)? => yes.clone(),
            Kind::If(_, _, no) => no.clone(),
            Kind::Let(value, arm) => self.select(slice::from_ref(arm), value, span)?,
            Kind::Match(value, arms) => self.select(arms, value, span)?,
            Kind::While(test, body) => {
                let again = term.with(Kind::Sequence(body.clone(), term.clone()));
                term.with(Kind::If(test.clone(), again, unit()))
            }
            Kind::For(direction, first, last, arm) => {
                let (from, to) = (
                    primitives::integer(first, span)?,
                    primitives::integer(last, span)?,
                );
                if !direction.reaches(from, to) {
                    return Ok(Step::Reduced(unit()));
                }
                let next = (from != to)
                    .then(|| Term::literal(Literal::Int(from + *direction as i64), span));
                let again =
                    |next: Term| term.with(Kind::For(*direction, next, last.clone(), arm.clone()));
                let round = self.select(slice::from_ref(arm), first, span)?;
                term.with(Kind::Sequence(round, next.map_or_else(unit, again)))
            }
            Kind::Reset(_, value) | Kind::Reset0(value) | Kind::Try(value, _) => value.clone(),
            _ => return Ok(Step::Done),
        }))
    }

    /// Gives the variables of a `pattern` inside a quote their generated names, in it and in the
    /// `scopes` that it binds in, unless they have them already.
    fn generate<const N: usize>(
        &mut self,
        pattern: &Term,
        scopes: [&Term; N],
    ) -> Result<Option<(Term, [Term; N])>> {
        let binders = pattern.binders();
        if binders.iter().all(Name::is_generated) {
            return Ok(None);
        }
        let renamed = pattern.rename(&mut |name| {
            self.stamps += 1;
            name.stamped(self.stamps)
        });
        let mut scopes = scopes.map(Term::clone);
        for (old, new) in binders.iter().zip(renamed.binders()) {
            let new = pattern.with(Kind::Var(new));
            for scope in &mut scopes {
                *scope = self.substitute(scope, old, &new)?;
            }
        }
        Ok(Some((renamed, scopes)))
    }

    /// What `delimiter` reduces to, if it is the one that `operator` is looking for.
    fn capture(
        &self,
        delimiter: &Term,
        operator: &Term,
        handler: &Term,
        context: &Term,
    ) -> Result<Option<Term>> {
        let height = match delimiter.kind() {
            Kind::Reset(height, _) => *height,
            Kind::Reset0(_) => 1,
            _ => return Ok(None),
        };
        let body = delimiter.with(match operator.level() {
            Some(level) if level > height => return Ok(None),
            Some(level) => Kind::Reset(level, context.clone()),
            None => Kind::Reset0(context.clone()),
        });
        let pattern = delimiter.with(Kind::Var(HOLE.into()));
        let k = delimiter.with(Kind::Fun(vec![Arm { pattern, body }]));
        let body = match handler.kind() {
            Kind::Fun(arms) => self.select(arms, &k, handler.span())?,
            _ => operator.with(Kind::App(handler.clone(), k)),
        };
        Ok(Some(match operator.level() {
            Some(_) => delimiter.with_parts([Part {
                pattern: None,
                body,
            }]),
            None => body,
        }))
    }

    /// What a `try` with these `arms` makes of an `exception` that was raised at `span`.
    fn handle(&self, arms: &[Arm], exception: Term, span: Span) -> Result<Step> {
        let pattern = Term::new(Kind::Wildcard, span);
        let body = raising(exception.clone(), span);
        let arms = [arms, &[Arm { pattern, body }]].concat();
        self.select(&arms, &exception, span).map(Step::Reduced)
    }

    fn apply(&self, function: &Term, value: &Term, span: Span) -> Result<Term> {
        match function.kind() {
            Kind::Fun(arms) => self.select(arms, value, function.span()),
            Kind::Fix(fix) => self.apply(&self.unroll(function, fix)?, value, span),
            Kind::Library(_, definition) => self.apply(definition, value, span),
            _ => Err(primitives::stuck(span, "a function", function)),
        }
    }

    /// The functions of the `let rec` that is `term`, with that `let rec` for each of their names.
    fn unroll(&self, term: &Term, fix: &Arm) -> Result<Term> {
        let mut sides = Term::sides(&fix.pattern, &fix.body).into_iter();
        sides.try_fold(fix.body.clone(), |body, (variable, _)| {
            let function = match fix.pattern.name() {
                Some(_) => term.clone(),
                None => term.let_rec(&fix.pattern, fix.body.clone(), variable.clone()),
            };
            let name = variable.name().expect("`let rec` binds names");
            self.substitute(&body, name, &function)
        })
    }

    /// What `match value with arms` reduces to.
    fn select(&self, arms: &[Arm], value: &Term, span: Span) -> Result<Term> {
        let failure = || raising(match_failure(span), span);
        for (index, Arm { pattern, body }) in arms.iter().enumerate() {
            let Some(bound) = fit(pattern, value)? else {
                continue;
            };
            let body = (bound.iter()).try_fold(body.clone(), |body, (name, value)| {
                self.substitute(&body, name, value)
            })?;
            let Kind::When(guard, then) = body.kind() else {
                return Ok(body);
            };
            let otherwise = match &arms[index + 1..] {
                [] => failure(),
                rest => Term::new(Kind::Match(value.clone(), rest.to_vec()), span),
            };
            return Ok(body.with(Kind::If(guard.clone(), then.clone(), otherwise)));
        }
        Ok(failure())
    }

    fn substitute(&self, term: &Term, name: &Name, value: &Term) -> Result<Term> {
        self.budget.charge(COPY_STEPS * term.size(), term.span())?;
        term.substitute(name, value).bounded()
    }
}

fn match_failure(span: Span) -> Term {
    primitives::exception(Builtin::MatchFailure, None, span)
}

fn raising(exception: Term, span: Span) -> Term {
    Term::new(Kind::Effect(Effect::Raise, vec![exception]), span)
}

/// The variables of `pattern` and their values, if it fits `value`.
fn fit(pattern: &Term, value: &Term) -> Result<Option<Vec<(Name, Term)>>> {
    let (mut bound, mut pending) = (Vec::new(), vec![(pattern, value)]);
    while let Some((pattern, value)) = pending.pop() {
        match (pattern.kind(), value.shape()) {
            (Kind::Wildcard, _) => {}
            (Kind::Var(name), _) => bound.push((name.clone(), value.clone())),
            (Kind::As(inner, variable), _) => pending.extend([(variable, value), (inner, value)]),
            (Kind::Or(left, right), _) => match ctl::grow(|| fit(left, value))? {
                Some(more) => bound.extend(more),
                None => pending.push((right, value)),
            },
            (Kind::Literal(constant), _) => {
                if !primitives::is_constant(value, constant, pattern.span())? {
                    return Ok(None);
                }
            }
            (Kind::Binary(..), Shape::Literal(Literal::Nil)) => return Ok(None),
            (Kind::Binary(_, first, rest), Shape::Cons(head, tail)) => {
                pending.extend([(rest, tail), (first, head)]);
            }
            (Kind::Tuple(all) | Kind::Together(all), Shape::Tuple(items))
                if all.len() == items.len() =>
            {
                pending.extend(all.iter().zip(items).rev());
            }
            (Kind::Construct(wanted, inner), Shape::Constructed(found, argument))
                if wanted.is_akin(found) =>
            {
                if wanted.tag != found.tag {
                    return Ok(None);
                }
                pending.extend(inner.as_ref().zip(argument));
            }
            _ => return Err(primitives::misfit(pattern.span(), value)),
        }
    }
    Ok(Some(bound))
}

impl Data for Term {
    fn shape(&self) -> Shape<'_, Self> {
        match self.kind() {
            Kind::Literal(literal) => Shape::Literal(literal.clone()),
            Kind::Binary(_, head, tail) => Shape::Cons(head, tail),
            Kind::Tuple(items) | Kind::Together(items) => Shape::Tuple(items),
            Kind::Construct(constructor, argument) => {
                Shape::Constructed(constructor, argument.as_ref())
            }
            Kind::Quote(code) => Shape::Code(code),
            _ => Shape::Function,
        }
    }

    fn literal(literal: Literal, span: Span) -> Self {
        Self::new(Kind::Literal(literal), span)
    }

    fn cons(head: Self, tail: Self, span: Span) -> Self {
        Self::new(Kind::Binary(Binary::Cons, head, tail), span)
    }

    fn construct(constructor: Rc<Constructor>, argument: Option<Self>, span: Span) -> Self {
        Self::new(Kind::Construct(constructor, argument), span)
    }
}
