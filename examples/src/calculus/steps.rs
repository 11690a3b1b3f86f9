//! The papers' reduction rules, one step at a time.
//!
//! ```text
//! (fun x -> e) v                      ~>  e[x := v]
//! reset@n v,  reset0 v                ~>  v
//! reset@j F[shift@n (fun k -> e)]     ~>  reset@j e[k := fun v -> reset@n F[v]]       n <= j
//! reset0 F[shift0 (fun k -> e)]       ~>  e[k := fun v -> reset0 F[v]]
//! .<C[fun x -> e]>.                   ~>  .<C[fun x_1 -> e[x := x_1]]>.               x_1 fresh
//! .<C[.~.<e>.]>.                      ~>  .<C[e]>.
//! ```
//!
//! `F` holds no delimiter of level n or more, and `reset0` counts as one of level 1. A value's only
//! free variables are generated ones, and a continuation that binds one must bind it again when it
//! is thrown to. So substitution renames nothing.

use std::collections::{BTreeSet, HashMap};
use std::slice;

use super::error::{Result, Span};
use super::limits::{Budget, EVAL_STEPS, REDUCTION_NODES, REDUCTIONS, exceeded};
use super::primitives::{self, Data, Shape};
use super::scope::Stage;
use super::syntax::{Arm, Binary, Env, Kind, Literal, Name, Part, Phrase, Term};

/// Reduces the phrases of a program in turn.
#[derive(Debug)]
pub struct Reducer {
    definitions: HashMap<Name, Term>,
    stamps: usize,
    budget: Budget,
}

/// What one step makes of a subterm.
enum Step {
    /// Nothing: it is a value, or finished code.
    Done,
    Reduced(Term),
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
const COPY_STEPS: usize = 8;

impl Default for Reducer {
    fn default() -> Self {
        Self {
            definitions: HashMap::new(),
            stamps: 0,
            budget: Budget::new("reduction", EVAL_STEPS),
        }
    }
}

impl Reducer {
    /// Reduces a resolved phrase to its value, and shows `visit` each term from the first to the
    /// last. Annotations are dropped, and earlier definitions replaced by their values.
    pub fn run<E: From<super::Error>>(
        &mut self,
        phrase: &Phrase,
        mut visit: impl FnMut(&Term) -> std::result::Result<(), E>,
    ) -> std::result::Result<Term, E> {
        let span = phrase.term.span();
        let mut term = phrase.term.erase();
        let free = term.free_variables();
        let free: BTreeSet<_> = free.iter().filter_map(Term::name).collect();
        for (name, value) in free
            .into_iter()
            .filter_map(|name| self.definitions.get_key_value(name))
        {
            term = self.substitute(&term, name, value)?;
        }
        let mut nodes = 0;
        for _ in 0..=REDUCTIONS {
            nodes += term.size();
            if nodes > REDUCTION_NODES {
                return Err(
                    exceeded(span, "the reduction sequence", REDUCTION_NODES, "nodes").into(),
                );
            }
            visit(&term)?;
            match self.step(&term, Stage::Now)? {
                Step::Reduced(next) => term = next.bounded()?,
                Step::Capturing { operator, .. } => {
                    return Err(primitives::undelimited(&operator).into());
                }
                Step::Done => {
                    let definition = phrase.name.clone().map(|name| (name, term.clone()));
                    self.definitions.extend(definition);
                    return Ok(primitives::closed(term)?);
                }
            }
        }
        Err(exceeded(span, "the reduction sequence", REDUCTIONS, "steps").into())
    }

    /// Steps the first part of `term` that is not done, or else `term` itself.
    fn step(&mut self, term: &Term, stage: Stage) -> Result<Step> {
        if let Some((name, function, body)) = term.as_let_rec()
            && stage == Stage::Later
            && !name.is_generated()
        {
            let new = self.generate(name);
            let variable = term.with(Kind::Var(new.clone()));
            let [function, body] =
                [function, body].map(|part| self.substitute(part, name, &variable));
            return Ok(Step::Reduced(term.let_rec(new, function?, body?)));
        }
        let mut parts = term.parts();
        let strict = match (term.kind(), stage) {
            (_, Stage::Later) => parts.len(),
            (Kind::Fun(_) | Kind::Fix(_) | Kind::Shift0(_), _) => 0,
            (Kind::If(..) | Kind::Let(..) | Kind::Match(..), _) => 1,
            _ => parts.len(),
        };
        for index in 0..strict {
            if let Some(part) = self.generate_binders(&parts[index])? {
                parts[index] = part;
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
            (_, Stage::Now) => self.contract(term),
        }
    }

    /// The rule for a term whose operands are values.
    fn contract(&self, term: &Term) -> Result<Step> {
        let span = term.span();
        let capturing = |operator: &Term, handler: Term| Step::Capturing {
            operator: term.with(operator.kind().clone()),
            handler,
            context: term.with(Kind::Var(HOLE.into())),
        };
        Ok(Step::Reduced(match term.kind() {
            Kind::Binary(Binary::Cons, ..) => return Ok(Step::Done),
            Kind::App(f, handler) if matches!(f.kind(), Kind::Shift(_)) => {
                return Ok(capturing(f, handler.clone()));
            }
            Kind::Shift0(arm) => {
                return Ok(capturing(term, term.with(Kind::Fun(vec![arm.clone()]))));
            }
            Kind::App(f, value) => self.apply(f, value, span)?,
            Kind::Unary(op, a) => primitives::unary(*op, a, span)?,
            Kind::Binary(op, a, b) => primitives::binary(*op, a, b, span, &self.budget)?,
            Kind::If(test, yes, _) if primitives::boolean(test, span)? => yes.clone(),
            Kind::If(_, _, no) => no.clone(),
            Kind::Let(value, arm) => self.select(slice::from_ref(arm), value, span)?,
            Kind::Match(value, arms) => self.select(arms, value, span)?,
            Kind::Reset(_, value) | Kind::Reset0(value) => value.clone(),
            _ => return Ok(Step::Done),
        }))
    }

    /// Gives the binders of an arm inside a quote their generated names, if they have none yet.
    fn generate_binders(&mut self, part: &Part) -> Result<Option<Part>> {
        let is_new = part
            .binders()
            .first()
            .is_some_and(|name| !name.is_generated());
        let Some(pattern) = part.pattern.as_ref().filter(|_| is_new) else {
            return Ok(None);
        };
        let renamed = pattern.rename(&mut |name| self.generate(name));
        let mut body = part.body.clone();
        for (old, new) in pattern.variables().zip(renamed.variables()) {
            body = self.substitute(&body, &old, &pattern.with(Kind::Var(new)))?;
        }
        let pattern = Some(renamed);
        Ok(Some(Part { pattern, body }))
    }

    fn generate(&mut self, name: &Name) -> Name {
        self.stamps += 1;
        name.stamped(self.stamps)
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

    fn apply(&self, function: &Term, value: &Term, span: Span) -> Result<Term> {
        match function.kind() {
            Kind::Fun(arms) => self.select(arms, value, function.span()),
            Kind::Fix(fix) => self.apply(
                &self.select(slice::from_ref(fix), function, span)?,
                value,
                span,
            ),
            _ => Err(primitives::stuck(span, "a function", function)),
        }
    }

    fn select(&self, arms: &[Arm], value: &Term, span: Span) -> Result<Term> {
        let bind = |bound: &Env<Term>, name: &Name, value: &Term| {
            bound.insert(name.clone(), value.clone())
        };
        let (body, bound) = primitives::select(arms, value, span, &Env::default(), bind)?;
        (bound.iter()).try_fold(body.clone(), |body, (name, value)| {
            self.substitute(&body, name, value)
        })
    }

    fn substitute(&self, term: &Term, name: &Name, value: &Term) -> Result<Term> {
        self.budget.charge(COPY_STEPS * term.size(), term.span())?;
        term.substitute(name, value).bounded()
    }
}

impl Data for Term {
    fn shape(&self) -> Shape<'_, Self> {
        match self.kind() {
            Kind::Literal(literal) => Shape::Literal(literal),
            Kind::Binary(_, head, tail) => Shape::Cons(head, tail),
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
}
