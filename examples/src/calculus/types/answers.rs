//! Inference for judgements `Γ; α ⊢ e : t; β`: in a context that answers α, the term `e` has type
//! `t` and makes the answer β.
//!
//! These are the rules that [`atm`](super::atm) and [`hierarchy`](super::hierarchy) share. Each
//! adds its own for `shift` and `reset`. Evaluation is left to right, so β passes from a term to
//! its first operand, and the α of one operand is the β of the next.

use std::slice;

use super::common::{Annotations, Named, foreign};
use super::unify::{GENERIC, Store, Ty};
use super::{Infer, Typing};
use crate::calculus::error::Result;
use crate::calculus::limits::{TYPED_LEVEL, exceeded};
use crate::calculus::scope::Stage;
use crate::calculus::syntax::{Arm, Binary, Env, Head, Kind, Phrase, Term};

/// `alpha ⊢ _ : ty; beta`
#[derive(Clone, Copy)]
pub(super) struct Judgement {
    pub alpha: Ty,
    pub ty: Ty,
    pub beta: Ty,
}

impl Judgement {
    /// The type of a function from `parameter` whose body has this judgement.
    pub fn function(self, parameter: Ty, store: &mut Store) -> Ty {
        store.con(Head::Modifier, [parameter, self.alpha, self.ty, self.beta])
    }
}

/// An instance of the rule for a control operator.
pub(super) struct Rule {
    pub premise: Judgement,
    pub conclusion: Judgement,
}

/// The rules that tell the two systems apart.
pub(super) trait Control {
    const NAME: &str;

    fn levels(&self) -> u32;

    /// A new α or β.
    fn answer(&self, store: &mut Store) -> Ty;

    fn reset(&self, store: &mut Store, level: u32) -> Rule;

    /// The type scheme of the continuation, and the rule.
    fn shift(&self, store: &mut Store, level: u32) -> (Ty, Rule);
}

#[derive(Clone, Copy)]
enum Scheme {
    Mono(Ty),
    Poly(Ty),
}

pub(super) struct Inference<C> {
    control: C,
    store: Store,
    named: Named,
    definitions: Env<Scheme>,
}

impl<C: Control> Infer for Inference<C> {
    fn phrase(&mut self, Phrase { name, term }: &Phrase) -> Result<Typing> {
        if self.control.levels() > TYPED_LEVEL {
            let highest = term.subterms().max_by_key(Term::level);
            let span = highest.map_or(term.span(), |term| term.span());
            return Err(exceeded(
                span,
                "typing this program",
                TYPED_LEVEL as usize,
                "levels",
            ));
        }
        self.store.depth = 1;
        self.named.depth = 1;
        self.named.variables.clear();
        let beta = self.control.answer(&mut self.store);
        let (ty, alpha) = self.infer(term, &self.definitions.clone(), beta)?;
        if let Some(name) = name {
            self.store.depth = 0;
            self.store
                .close(ty, if self.is_pure(term) { GENERIC } else { 0 });
            self.definitions.insert_mut(name.clone(), Scheme::Poly(ty));
        }
        let judgement = self.store.con(Head::Judgement, [ty, alpha, beta]);
        Ok(Typing {
            full: self.store.export(judgement, term.span())?,
            shifts: shifts(term, 0),
        })
    }
}

impl<C: Control> Inference<C> {
    pub fn new(control: C) -> Self {
        Self {
            control,
            store: Store::default(),
            named: Named::default(),
            definitions: Env::default(),
        }
    }

    /// The `t` and the α of `term`, given its β.
    fn infer(&mut self, term: &Term, env: &Env<Scheme>, beta: Ty) -> Result<(Ty, Ty)> {
        self.store.budget.charge(1, term.span())?;
        ctl::grow(|| self.rule(term, env, beta))
    }

    /// The α of `term`, given its `t` and its β.
    fn check(&mut self, term: &Term, env: &Env<Scheme>, ty: Ty, beta: Ty) -> Result<Ty> {
        let (found, alpha) = self.infer(term, env, beta)?;
        self.store.unify(found, ty, term.span())?;
        Ok(alpha)
    }

    fn judge(&mut self, term: &Term, env: &Env<Scheme>, judgement: Judgement) -> Result<()> {
        let alpha = self.check(term, env, judgement.ty, judgement.beta)?;
        self.store
            .unify_as("answer type", alpha, judgement.alpha, term.span())
    }

    fn rule(&mut self, term: &Term, env: &Env<Scheme>, beta: Ty) -> Result<(Ty, Ty)> {
        let pure = |ty: Ty| Ok((ty, beta));
        if term.level() > Some(self.control.levels()) {
            return Err(foreign(term, C::NAME));
        }
        match term.kind() {
            Kind::Literal(literal) => pure(self.store.literal(literal)),
            Kind::Var(name) => match env.get(name).expect("the program is resolved") {
                Scheme::Mono(ty) => pure(*ty),
                Scheme::Poly(ty) => pure(self.store.instantiate(*ty)),
            },
            Kind::Fun(arms) => {
                let (parameter, inner) = (self.store.var(), self.control.answer(&mut self.store));
                let body = self.arms(arms, env, parameter, inner)?;
                pure(body.function(parameter, &mut self.store))
            }
            Kind::Fix(fix) => {
                let ty = self.store.var();
                let env = self.bind(&fix.pattern, env, ty, Scheme::Mono)?;
                self.check(&fix.body, &env, ty, beta)?;
                pure(ty)
            }
            Kind::App(function, argument) => match (function.kind(), argument.kind()) {
                (&Kind::Shift(level), Kind::Fun(arms))
                    if level <= self.control.levels()
                        && let [Arm { pattern, body }] = &arms[..]
                        && let Some(name) = pattern.name() =>
                {
                    let (k, rule) = self.control.shift(&mut self.store, level);
                    self.derive(
                        term,
                        body,
                        &env.insert(name.clone(), Scheme::Poly(k)),
                        &rule,
                        beta,
                    )
                }
                _ => {
                    let (parameter, call) = (self.store.var(), self.unknown());
                    let ty = call.function(parameter, &mut self.store);
                    let next = self.check(function, env, ty, beta)?;
                    let next = self.check(argument, env, parameter, next)?;
                    self.conclude(term, call, next)
                }
            },
            Kind::Shift(level) => {
                let (k, rule) = self.control.shift(&mut self.store, *level);
                let handler = rule
                    .premise
                    .function(self.store.instantiate(k), &mut self.store);
                pure(rule.conclusion.function(handler, &mut self.store))
            }
            Kind::Reset(level, body) => {
                let rule = self.control.reset(&mut self.store, *level);
                self.derive(term, body, env, &rule, beta)
            }
            Kind::Let(bound, Arm { pattern, body }) if self.is_pure(bound) => {
                self.store.depth += 1;
                let (ty, next) = self.infer(bound, env, beta)?;
                let env = self.bind(pattern, env, ty, Scheme::Poly)?;
                self.store.depth -= 1;
                self.store.close(ty, GENERIC);
                self.infer(body, &env, next)
            }
            Kind::Let(subject, arm) => self.cases(subject, slice::from_ref(arm), env, beta),
            Kind::Match(subject, arms) => self.cases(subject, arms, env, beta),
            Kind::If(test, yes, no) => {
                let bool = self.store.con(Head::Bool, []);
                let beta = self.check(test, env, bool, beta)?;
                let (ty, alpha) = self.infer(yes, env, beta)?;
                self.judge(no, env, Judgement { alpha, ty, beta })?;
                Ok((ty, alpha))
            }
            Kind::Unary(op, operand) => {
                let [a, result] = self.store.unary(*op);
                Ok((result, self.check(operand, env, a, beta)?))
            }
            Kind::Binary(op, left, right) => {
                let [a, b, result] = self.store.binary(*op);
                let next = self.check(left, env, a, beta)?;
                Ok((result, self.check(right, env, b, next)?))
            }
            Kind::Annotated(inner, ty) => {
                let ty = self.annotation(ty, Stage::Now, term.span())?;
                Ok((ty, self.check(inner, env, ty, beta)?))
            }
            _ => Err(foreign(term, C::NAME)),
        }
    }

    fn unknown(&mut self) -> Judgement {
        let [alpha, beta] = [(); 2].map(|()| self.control.answer(&mut self.store));
        let ty = self.store.var();
        Judgement { alpha, ty, beta }
    }

    fn derive(
        &mut self,
        term: &Term,
        body: &Term,
        env: &Env<Scheme>,
        rule: &Rule,
        beta: Ty,
    ) -> Result<(Ty, Ty)> {
        self.judge(body, env, rule.premise)?;
        self.conclude(term, rule.conclusion, beta)
    }

    fn conclude(&mut self, term: &Term, judgement: Judgement, beta: Ty) -> Result<(Ty, Ty)> {
        self.store
            .unify_as("answer type", judgement.beta, beta, term.span())?;
        Ok((judgement.ty, judgement.alpha))
    }

    fn cases(
        &mut self,
        subject: &Term,
        arms: &[Arm],
        env: &Env<Scheme>,
        beta: Ty,
    ) -> Result<(Ty, Ty)> {
        let (ty, next) = self.infer(subject, env, beta)?;
        let judgement = self.arms(arms, env, ty, next)?;
        Ok((judgement.ty, judgement.alpha))
    }

    /// The judgement that all of `arms` share.
    fn arms(
        &mut self,
        arms: &[Arm],
        env: &Env<Scheme>,
        subject: Ty,
        beta: Ty,
    ) -> Result<Judgement> {
        let first = self.bind(&arms[0].pattern, env, subject, Scheme::Mono)?;
        let (ty, alpha) = self.infer(&arms[0].body, &first, beta)?;
        let judgement = Judgement { alpha, ty, beta };
        for Arm { pattern, body } in &arms[1..] {
            let env = self.bind(pattern, env, subject, Scheme::Mono)?;
            self.judge(body, &env, judgement)?;
        }
        Ok(judgement)
    }

    fn bind(
        &mut self,
        pattern: &Term,
        env: &Env<Scheme>,
        ty: Ty,
        scheme: fn(Ty) -> Scheme,
    ) -> Result<Env<Scheme>> {
        let mut bound = Vec::new();
        self.pattern(pattern, ty, Stage::Now, &mut bound)?;
        Ok((bound.into_iter()).fold(env.clone(), |env, (name, ty)| env.insert(name, scheme(ty))))
    }

    /// Whether a `let` may generalise the type of `term`: no `shift` can leave it.
    fn is_pure(&self, term: &Term) -> bool {
        match term.kind() {
            Kind::Reset(level, _) => *level == self.control.levels(),
            Kind::Annotated(term, _) => ctl::grow(|| self.is_pure(term)),
            Kind::Binary(Binary::Cons, a, b) => ctl::grow(|| self.is_pure(a) && self.is_pure(b)),
            _ => term.is_value(),
        }
    }
}

impl<C: Control> Annotations for Inference<C> {
    fn store(&mut self) -> &mut Store {
        &mut self.store
    }

    fn named(&mut self) -> &mut Named {
        &mut self.named
    }

    fn construct(&mut self, head: Head, arguments: &[Ty], _: Stage) -> Option<Ty> {
        let parts = match (head, arguments) {
            (Head::Arrow, &[s, t]) => {
                let answer = self.control.answer(&mut self.store);
                [s, answer, t, answer]
            }
            (Head::Modifier, &[s, alpha, t, beta]) if self.control.levels() == 1 => {
                [s, alpha, t, beta]
            }
            _ => return None,
        };
        Some(self.store.con(Head::Modifier, parts))
    }
}

/// Whether `term` calls a `shift` above `level`, outside every function.
fn shifts(term: &Term, level: u32) -> bool {
    let level = match term.kind() {
        Kind::App(f, _) if matches!(f.kind(), Kind::Shift(n) if *n > level) => return true,
        Kind::Fun(_) => return false,
        Kind::Reset(inner, _) => level.max(*inner),
        _ => level,
    };
    ctl::grow(|| term.parts().iter().any(|part| shifts(&part.body, level)))
}
