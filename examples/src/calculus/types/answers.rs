//! Inference for judgements `Γ; α ⊢ e : t; β`: in a context that answers α, the term `e` has type
//! `t` and makes the answer β.
//!
//! These are the rules that [`atm`](super::atm) and [`hierarchy`](super::hierarchy) share. Each
//! adds its own for `shift` and `reset`. β passes from a term to the operand that is computed first,
//! and the α of one operand is the β of the next.

use std::mem;

use super::Typing;
use super::common::{Annotations, Named, foreign};
use super::unify::{Condition, Store, Ty};
use crate::calculus::error::{Result, Span};
use crate::calculus::scope::Stage;
use crate::calculus::syntax::{
    Arm, Binding, Constructor, Effect, Env, Head, Kind, Literal, Order, Term,
};

/// `alpha ⊢ _ : ty; beta`
#[derive(Clone, Copy)]
pub(super) struct Judgement {
    pub alpha: Ty,
    pub ty: Ty,
    pub beta: Ty,
}

impl Judgement {
    /// The type of a function from `parameter` whose body has this judgement and this `flag`.
    pub fn function(self, parameter: Ty, flag: Ty, store: &mut Store) -> Ty {
        store.con(
            Head::Modifier,
            [parameter, self.alpha, self.ty, self.beta, flag],
        )
    }
}

/// An instance of the rule for a control operator.
pub(super) struct Rule {
    pub premise: Judgement,
    pub conclusion: Judgement,
}

impl Rule {
    /// What makes the `shift` that has this rule steady.
    fn keeps(&self) -> Condition {
        Condition::Keeps(self.conclusion.alpha, self.conclusion.beta)
    }
}

/// The rules that tell the two systems apart.
pub(super) trait Control {
    const NAME: &str;
    /// Whether it has references, arrays and `try`.
    const IS_WHOLE: bool;

    fn levels(&self) -> u32;

    /// A new α or β.
    fn answer(&self, store: &mut Store) -> Ty;

    fn reset(&self, store: &mut Store, level: u32) -> Rule;

    /// The type scheme of the continuation, and the rule.
    fn shift(&self, store: &mut Store, level: u32) -> (Ty, Rule);
}

#[derive(Clone, Copy)]
pub(super) enum Scheme {
    Mono(Ty),
    Poly {
        ty: Ty,
        /// Whether its definition may make a reference or an array, if only when it is called.
        allocates: bool,
    },
}

#[derive(Clone)]
pub(super) struct Inference<C> {
    control: C,
    order: Order,
    pub store: Store,
    named: Named,
    pub definitions: Env<Scheme>,
    /// The flag of the function, or of the `try`, that the present term runs in.
    flag: Ty,
    /// The flag of every function that an exception carries.
    carried: Ty,
    /// How many uses there have been of something that may make a reference or an array.
    allocations: usize,
}

impl<C: Control> Inference<C> {
    pub fn new(control: C, order: Order) -> Self {
        let mut store = Store::default();
        Self {
            control,
            order,
            flag: store.var(),
            carried: store.var(),
            store,
            named: Named::default(),
            definitions: Env::default(),
            allocations: 0,
        }
    }

    /// The typing of each [subject](Binding::subjects) of a phrase.
    pub fn phrase(&mut self, binding: &Binding) -> Result<Vec<Typing>> {
        let Binding { pattern, term } = binding;
        self.store.depth = 1;
        self.named = Named {
            depth: 1,
            ..Named::default()
        };
        self.flag = self.store.var();
        let (beta, outer) = (
            self.control.answer(&mut self.store),
            self.definitions.clone(),
        );
        let (types, alpha) = if pattern.binders().is_empty() {
            let (ty, alpha) = self.infer(term, &outer, beta)?;
            self.bind(pattern, &outer, ty)?;
            (vec![ty], alpha)
        } else {
            self.store.depth = 0;
            let (env, alpha) = self.define(pattern, term, &outer, beta)?;
            let ty = |name| match env[&name] {
                Scheme::Mono(ty) | Scheme::Poly { ty, .. } => ty,
            };
            let types = pattern.binders().into_iter().map(ty).collect();
            self.definitions = env;
            (types, alpha)
        };
        let shifts = shifts(term, 0);
        let typing = |ty: Ty| {
            let judgement = self.store.con(Head::Judgement, [ty, alpha, beta]);
            let full = self.store.export(judgement, term.span())?;
            Ok(Typing { full, shifts })
        };
        types.into_iter().map(typing).collect()
    }

    /// New types for the argument of `constructor`, if it has one, and for its result.
    pub fn instance(&mut self, constructor: &Constructor, span: Span) -> Result<(Vec<Ty>, Ty)> {
        let flag = match constructor.result.head() {
            Some(Head::Exception) => self.carried,
            _ => self.store.var(),
        };
        let named = Named {
            depth: self.store.depth,
            declared: Some(flag),
            ..Named::default()
        };
        let outer = mem::replace(&mut self.named, named);
        let argument = constructor
            .argument
            .iter()
            .map(|ty| self.annotation(ty, Stage::Now, span));
        let argument = argument.collect::<Result<_>>()?;
        let result = self.annotation(&constructor.result, Stage::Now, span)?;
        self.named = outer;
        Ok((argument, result))
    }

    /// The `t` and the α of `term`, given its β.
    fn infer(&mut self, term: &Term, env: &Env<Scheme>, beta: Ty) -> Result<(Ty, Ty)> {
        self.store.budget.charge(1, term.span())?;
        let is_covered = match term.kind() {
            Kind::Effect(effect, _) if effect.uses_store() => C::IS_WHOLE,
            Kind::Try(..) => C::IS_WHOLE,
            _ => !term.is_staging() && term.level() <= Some(self.control.levels()),
        };
        if !is_covered {
            return Err(foreign(&term.kind().describe(), C::NAME, term.span()));
        }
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

    /// Checks a term that may run any number of times, or in vain, and so must leave the answer type
    /// `beta` as it is: a part of a loop, or a guard.
    fn keep(&mut self, term: &Term, env: &Env<Scheme>, ty: Ty, beta: Ty) -> Result<()> {
        self.judge(
            term,
            env,
            Judgement {
                alpha: beta,
                ty,
                beta,
            },
        )
    }

    fn rule(&mut self, term: &Term, env: &Env<Scheme>, beta: Ty) -> Result<(Ty, Ty)> {
        let pure = |ty: Ty| Ok((ty, beta));
        match term.kind() {
            _ if let Some((operands, result)) = self.signature(term)? => {
                let makes =
                    |effect| matches!(effect, Effect::Ref | Effect::Array | Effect::MakeArray);
                self.allocations +=
                    usize::from(matches!(term.kind(), Kind::Effect(it, _) if makes(*it)));
                Ok((result, self.operands(term, &operands, env, beta)?))
            }
            Kind::Var(name) => match env[name] {
                Scheme::Mono(ty) => pure(ty),
                Scheme::Poly { ty, allocates } => {
                    self.allocations += usize::from(allocates);
                    pure(self.store.instantiate(ty))
                }
            },
            Kind::Library(_, definition) => self.infer(definition, &Env::default(), beta),
            Kind::Fun(arms) => {
                let [parameter, flag] = [(); 2].map(|()| self.store.var());
                let inner = self.control.answer(&mut self.store);
                let body = self.under(flag, |this| this.arms(arms, env, parameter, inner))?;
                pure(body.function(parameter, flag, &mut self.store))
            }
            Kind::Fix(fix) => {
                let ty = self.store.var();
                let env = self.bind(&fix.pattern, env, ty)?;
                self.check(&fix.body, &env, ty, beta)?;
                pure(ty)
            }
            Kind::App(function, argument) => match (function.kind(), argument.kind()) {
                (&Kind::Shift(level), Kind::Fun(arms))
                    if level <= self.control.levels()
                        && let [Arm { pattern, body }] = &arms[..]
                        && let Some(name) = pattern.name() =>
                {
                    let (ty, rule) = self.control.shift(&mut self.store, level);
                    let env = env.insert(
                        name.clone(),
                        Scheme::Poly {
                            ty,
                            allocates: false,
                        },
                    );
                    let typing = self.derive(term, body, &env, &rule, beta)?;
                    self.store.require(self.flag, rule.keeps(), term.span())?;
                    Ok(typing)
                }
                _ => {
                    let [parameter, flag] = [(); 2].map(|()| self.store.var());
                    let call = self.unknown();
                    let ty = call.function(parameter, flag, &mut self.store);
                    let next = self.operands(term, &[ty, parameter], env, beta)?;
                    let typing = self.conclude(term, call, next)?;
                    self.store
                        .require(self.flag, Condition::Calls(flag), term.span())?;
                    Ok(typing)
                }
            },
            Kind::Shift(level) => {
                let (k, rule) = self.control.shift(&mut self.store, *level);
                let [inner, outer] = [(); 2].map(|()| self.store.var());
                let handler =
                    (rule.premise).function(self.store.instantiate(k), inner, &mut self.store);
                self.store.require(outer, rule.keeps(), term.span())?;
                pure(rule.conclusion.function(handler, outer, &mut self.store))
            }
            Kind::Reset(level, body) => {
                let rule = self.control.reset(&mut self.store, *level);
                self.derive(term, body, env, &rule, beta)
            }
            Kind::Let(bound, Arm { pattern, body }) => {
                let (env, next) = self.define(pattern, bound, env, beta)?;
                self.infer(body, &env, next)
            }
            Kind::Sequence(first, rest) => {
                let (_, next) = self.infer(first, env, beta)?;
                self.infer(rest, env, next)
            }
            Kind::Match(subject, arms) => {
                let (ty, next) = self.infer(subject, env, beta)?;
                let judgement = self.arms(arms, env, ty, next)?;
                Ok((judgement.ty, judgement.alpha))
            }
            Kind::When(guard, body) => {
                let bool = self.store.con(Head::Bool, []);
                self.keep(guard, env, bool, beta)?;
                self.infer(body, env, beta)
            }
            Kind::If(test, yes, no) => {
                let bool = self.store.con(Head::Bool, []);
                let beta = self.check(test, env, bool, beta)?;
                // An `else ()` that is not written has the place of the whole `if`.
                let [first, second] =
                    if no.span() == term.span() && *no.kind() == Kind::Literal(Literal::Unit) {
                        [no, yes]
                    } else {
                        [yes, no]
                    };
                let (ty, alpha) = self.infer(first, env, beta)?;
                self.judge(second, env, Judgement { alpha, ty, beta })?;
                Ok((ty, alpha))
            }
            Kind::Try(body, arms) => {
                let [steady, exception] =
                    [Head::Steady, Head::Exception].map(|it| self.store.con(it, []));
                let (ty, alpha) = self.under(steady, |this| this.infer(body, env, beta))?;
                self.other_arms(arms, env, exception, Judgement { alpha, ty, beta })?;
                Ok((ty, alpha))
            }
            Kind::For(_, _, _, Arm { pattern, body }) => {
                let [int, unit] = [Head::Int, Head::Unit].map(|head| self.store.con(head, []));
                let next = self.operands(term, &[int, int], env, beta)?;
                let (env, any) = (self.bind(pattern, env, int)?, self.store.var());
                self.keep(body, &env, any, next)?;
                Ok((unit, next))
            }
            Kind::While(test, body) => {
                let [bool, unit] = [Head::Bool, Head::Unit].map(|head| self.store.con(head, []));
                let any = self.store.var();
                self.keep(test, env, bool, beta)?;
                self.keep(body, env, any, beta)?;
                pure(unit)
            }
            Kind::Annotated(inner, ty) => {
                let ty = self.annotation(ty, Stage::Now, term.span())?;
                Ok((ty, self.check(inner, env, ty, beta)?))
            }
            _ => unreachable!("`{term}` is no resolved term"),
        }
    }

    /// Checks that the first parts of `term` have these `types`, and gives the α after them all.
    fn operands(&mut self, term: &Term, types: &[Ty], env: &Env<Scheme>, beta: Ty) -> Result<Ty> {
        let mut operands = term.parts().into_iter().map(|part| part.body).zip(types);
        if self.order.within(term) == Order::LeftToRight {
            return operands.try_fold(beta, |beta, (operand, ty)| {
                self.check(&operand, env, *ty, beta)
            });
        }
        // They are still checked from the left, so that a function is known before its argument.
        let last = self.control.answer(&mut self.store);
        let first = operands.try_fold(last, |alpha, (operand, &ty)| {
            let beta = self.control.answer(&mut self.store);
            self.judge(&operand, env, Judgement { alpha, ty, beta })
                .map(|()| beta)
        })?;
        self.store
            .unify_as("answer type", first, beta, term.span())?;
        Ok(last)
    }

    /// `env` with the variables of `let pattern = bound`, and the α of `bound`.
    ///
    /// A variable is generalised if no `shift` can leave its term, and computing that term makes no
    /// reference or array. That is so of a value, and of a `reset` that uses nothing that makes one.
    fn define(
        &mut self,
        pattern: &Term,
        bound: &Term,
        env: &Env<Scheme>,
        mut beta: Ty,
    ) -> Result<(Env<Scheme>, Ty)> {
        let mut inner = env.clone();
        for (pattern, bound) in Term::sides(pattern, bound) {
            let levels = self.control.levels();
            let is_pure =
                bound.is_data_of(&|term| term.is_simple_value() || term.level() == Some(levels));
            // Depth 0 is for the weak variables of a whole program.
            let (depth, allocations, mut variables) =
                (self.store.depth, self.allocations, Vec::new());
            self.store.depth += usize::from(is_pure || depth == 0);
            let ty;
            (ty, beta) = self.infer(bound, env, beta)?;
            self.pattern(pattern, ty, Stage::Now, &mut variables)?;
            self.store.depth = depth;

            let allocates = self.allocations > allocations;
            let is_general = is_pure && (!allocates || bound.is_value());
            match is_general {
                true => self.store.generalise(ty),
                false if is_pure || depth == 0 => self.store.restrict(ty),
                false => {}
            }
            for (name, ty) in variables {
                inner.insert_mut(
                    name,
                    if is_general {
                        Scheme::Poly { ty, allocates }
                    } else {
                        Scheme::Mono(ty)
                    },
                );
            }
        }
        Ok((inner, beta))
    }

    /// Does `infer` for code that runs in the function, or in the `try`, that has this `flag`.
    fn under<T>(&mut self, flag: Ty, infer: impl FnOnce(&mut Self) -> Result<T>) -> Result<T> {
        let outer = mem::replace(&mut self.flag, flag);
        let result = infer(self);
        self.flag = outer;
        result
    }

    fn unknown(&mut self) -> Judgement {
        let [alpha, beta] = [(); 2].map(|()| self.control.answer(&mut self.store));
        let ty = self.store.var();
        Judgement { alpha, ty, beta }
    }

    /// Applies the `rule` of a control operator. Its `body` runs under a `reset`, which hides from any
    /// `try` what happens to the answer type there.
    fn derive(
        &mut self,
        term: &Term,
        body: &Term,
        env: &Env<Scheme>,
        rule: &Rule,
        beta: Ty,
    ) -> Result<(Ty, Ty)> {
        let flag = self.store.var();
        self.under(flag, |this| this.judge(body, env, rule.premise))?;
        self.conclude(term, rule.conclusion, beta)
    }

    fn conclude(&mut self, term: &Term, judgement: Judgement, beta: Ty) -> Result<(Ty, Ty)> {
        self.store
            .unify_as("answer type", judgement.beta, beta, term.span())?;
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
        let first = self.bind(&arms[0].pattern, env, subject)?;
        let (ty, alpha) = self.infer(&arms[0].body, &first, beta)?;
        let judgement = Judgement { alpha, ty, beta };
        self.other_arms(&arms[1..], env, subject, judgement)?;
        Ok(judgement)
    }

    fn other_arms(
        &mut self,
        arms: &[Arm],
        env: &Env<Scheme>,
        subject: Ty,
        judgement: Judgement,
    ) -> Result<()> {
        arms.iter().try_for_each(|Arm { pattern, body }| {
            let env = self.bind(pattern, env, subject)?;
            self.judge(body, &env, judgement)
        })
    }

    /// `env` with the variables of `pattern`, none of them generalised.
    fn bind(&mut self, pattern: &Term, env: &Env<Scheme>, ty: Ty) -> Result<Env<Scheme>> {
        let mut bound = Vec::new();
        self.pattern(pattern, ty, Stage::Now, &mut bound)?;
        Ok((bound.into_iter()).fold(env.clone(), |env, (name, ty)| {
            env.insert(name, Scheme::Mono(ty))
        }))
    }
}

impl<C: Control> Annotations for Inference<C> {
    fn store(&mut self) -> &mut Store {
        &mut self.store
    }

    fn named(&mut self) -> &mut Named {
        &mut self.named
    }

    fn construct(&mut self, head: &Head, arguments: &[Ty], _: Stage) -> Option<Ty> {
        let flag = self.named.declared.unwrap_or_else(|| self.store.var());
        let (head, shown) = match (head, arguments) {
            (Head::Arrow, &[s, t]) => {
                let answer = self.control.answer(&mut self.store);
                (Head::Modifier, &[s, answer, t, answer][..])
            }
            (Head::Modifier, _) if self.control.levels() == 1 => (Head::Modifier, arguments),
            (Head::Data(_), _) => (head.clone(), arguments),
            _ => return None,
        };
        Some(self.store.con(head, [shown, &[flag]].concat()))
    }

    fn constructor(&mut self, constructor: &Constructor, term: &Term) -> Result<(Vec<Ty>, Ty)> {
        self.instance(constructor, term.span())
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
