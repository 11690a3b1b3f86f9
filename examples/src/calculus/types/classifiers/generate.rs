//! Constraint generation: the thesis's system T2 (6.1), with quotes for its combinators.

use std::collections::{BTreeMap, HashMap};
use std::{mem, slice};

use super::Constraint::{self, Captures, Equal, Fits, Liftable, Resumes, Within};
use super::{Eigen, Inclusion, NAME, Problem, Widening};
use crate::calculus::error::{Error, Fault, Result};
use crate::calculus::scope::Stage;
use crate::calculus::syntax::{Arm, Constructor, Effect, Env, Head, Kind, Name, Term};
use crate::calculus::types::common::{Annotations, Named, foreign};
use crate::calculus::types::unify::{Store, Ty};

pub(super) enum Binding {
    /// `x : t`
    Value(Ty),
    /// A term that captures nothing. Typing it at each use makes it polymorphic in its types, its
    /// classifiers and its σ.
    Definition(Term, Env<Binding>),
    /// `(u : t)^γ`, where γ is this eigenvariable.
    Generated(Ty, usize),
    /// `k : <t1>^γ1 =σ=> <t0>^γ0`
    Continuation {
        hole: [Ty; 2],
        answer: [Ty; 2],
        sigma: Ty,
    },
}

impl Binding {
    pub fn definition(term: &Term, env: &Env<Self>) -> Self {
        Self::Definition(term.clone(), env.clone())
    }
}

impl Drop for Binding {
    /// Each definition holds the earlier ones, however many they are.
    fn drop(&mut self) {
        if let Self::Definition(_, env) = self {
            ctl::grow(|| *env = Env::default());
        }
    }
}

/// The `Γ`, `L` and `σ` of a judgement.
#[derive(Clone)]
struct Context {
    env: Env<Binding>,
    /// The classifier, inside a quote.
    level: Option<Ty>,
    sigma: Ty,
}

impl Context {
    fn stage(&self) -> Stage {
        self.level.map_or(Stage::Now, |_| Stage::Later)
    }
}

pub(super) struct Generator {
    problem: Problem,
    named: Named,
    /// Variables that reduction has generated. Each has one binder, which may be in a continuation
    /// while the variable is in the handler, so their scope is the whole phrase.
    generated: HashMap<Name, (Ty, usize)>,
    /// How many control operators and calls stand directly under each σ.
    effects: HashMap<Ty, usize>,
    /// For the σ inside each `reset0`, a σ for the continuations captured there, and the σ outside.
    resets: BTreeMap<Ty, (Ty, Ty)>,
}

/// The depth of a phrase's own type. It is outside even the scope of generated variables.
const OUTERMOST: usize = 1;

impl Generator {
    /// The constraints of `⊢ term : t; ε`, and `t`.
    pub fn run(term: &Term, env: &Env<Binding>, mut store: Store) -> Result<(Problem, Ty)> {
        let (ty, sigma) = (store.var_at(OUTERMOST, "'t"), store.con(Head::Top, []));
        store.depth = OUTERMOST + 1;
        let mut this = Self {
            problem: Problem {
                store,
                ..Problem::default()
            },
            named: Named::default(),
            generated: HashMap::new(),
            effects: HashMap::new(),
            resets: BTreeMap::new(),
        };
        let inner = this.store().var();
        this.definition(term, env, inner, sigma)?;
        this.emit(Fits(inner, ty), term);
        // A lone `shift0` captures a context that does nothing, whatever its handler does.
        for (inside, (captured, outside)) in mem::take(&mut this.resets) {
            if this.effects.get(&inside) > Some(&1) {
                this.emit(Equal(captured, outside), term);
            }
        }
        Ok((this.problem, ty))
    }

    fn definition(&mut self, term: &Term, env: &Env<Binding>, ty: Ty, sigma: Ty) -> Result<()> {
        let named = Named {
            depth: self.store().depth,
            ..Named::default()
        };
        let outer = mem::replace(&mut self.named, named);
        self.check(
            term,
            &Context {
                env: env.clone(),
                level: None,
                sigma,
            },
            ty,
        )?;
        self.named = outer;
        Ok(())
    }

    fn check(&mut self, term: &Term, context: &Context, ty: Ty) -> Result<()> {
        self.store().budget.charge(4, term.span())?;
        ctl::grow(|| self.rule(term, context, ty))
    }

    fn rule(&mut self, term: &Term, context: &Context, ty: Ty) -> Result<()> {
        match term.kind() {
            // A cell of the first stage could carry a variable of generated code out of its scope.
            Kind::Effect(effect, _) if effect.uses_store() && context.level.is_none() => {
                let form = format!("{} outside a quote", term.kind().describe());
                return Err(foreign(&form, NAME, term.span()));
            }
            Kind::Effect(Effect::Raise, _) => return Err(uncovered(term)),
            _ if let Some((operands, result)) = self.signature(term)? => {
                self.emit(Equal(result, ty), term);
                self.operands(term, context, &operands)?;
            }
            Kind::Library(_, definition) => self.check(definition, context, ty)?,
            Kind::Var(name) => self.variable(term, name, context, ty)?,
            Kind::Fun(arms) => {
                let [parameter, result] = [(); 2].map(|()| self.store().var());
                let (function, sigma) = self.function(parameter, result, context.level);
                self.emit(Equal(function, ty), term);
                let sigma = sigma.unwrap_or(context.sigma);
                self.arms(
                    arms,
                    &Context {
                        sigma,
                        ..context.clone()
                    },
                    parameter,
                    result,
                )?;
            }
            Kind::Fix(fix) => self.arms(slice::from_ref(fix), context, ty, ty)?,
            Kind::App(k, argument) | Kind::Throw(k, argument)
                if let Some(&Binding::Continuation {
                    hole,
                    answer,
                    sigma,
                }) = k.name().and_then(|k| context.env.get(k)) =>
            {
                // The thesis's γ2 is `answer[1] ∪ added`.
                let [given, added, result] = [(); 3].map(|()| self.problem.classifier());
                self.problem.include(&[hole[1], added], given);
                self.problem.include(&[result], answer[1]);
                self.problem.include(&[result], added);
                self.problem.widenings.push(Widening {
                    added,
                    answer: answer[1],
                });
                self.code([answer[0], result], ty, term);
                self.effect(Resumes(sigma, context.sigma, result), context, term);
                let given = self.store().con(Head::Code, [hole[0], given]);
                self.check(argument, context, given)?;
            }
            Kind::App(function, argument) | Kind::Throw(function, argument) => {
                let [parameter, result] = [(); 2].map(|()| self.store().var());
                let (expected, sigma) = self.function(parameter, result, context.level);
                let found = self.store().var();
                self.check(function, context, found)?;
                self.emit(Equal(found, expected), function);
                self.check(argument, context, parameter)?;
                self.emit(Fits(result, ty), term);
                if let Some(sigma) = sigma {
                    self.effect(Within(sigma, context.sigma), context, term);
                }
            }
            Kind::Let(bound, Arm { pattern, body })
                if context.level.is_none()
                    && bound.is_value()
                    && let Some(name) = pattern.name() =>
            {
                let unused = self.store().var();
                self.check(bound, context, unused)?;
                let definition = Binding::definition(bound, &context.env);
                let env = context.env.insert(name.clone(), definition);
                self.check(
                    body,
                    &Context {
                        env,
                        ..context.clone()
                    },
                    ty,
                )?;
            }
            Kind::Let(subject, arm) => self.cases(subject, slice::from_ref(arm), context, ty)?,
            Kind::Match(subject, arms) => self.cases(subject, arms, context, ty)?,
            Kind::If(..) => {
                let bool = self.store().con(Head::Bool, []);
                self.operands(term, context, &[bool, ty, ty])?;
            }
            Kind::When(..) => {
                let bool = self.store().con(Head::Bool, []);
                self.operands(term, context, &[bool, ty])?;
            }
            Kind::Sequence(..) => {
                let any = self.store().var();
                self.operands(term, context, &[any, ty])?;
            }
            Kind::While(..) => {
                let [bool, unit] = [Head::Bool, Head::Unit].map(|head| self.store().con(head, []));
                let any = self.store().var();
                self.emit(Equal(unit, ty), term);
                self.operands(term, context, &[bool, any])?;
            }
            // The counter is a binder like any other, and its scope is the body alone.
            Kind::For(_, _, _, arm) => {
                let [int, unit] = [Head::Int, Head::Unit].map(|head| self.store().con(head, []));
                let any = self.store().var();
                self.emit(Equal(unit, ty), term);
                self.operands(term, context, &[int, int])?;
                self.arms(slice::from_ref(arm), context, int, any)?;
            }
            Kind::Annotated(inner, given) => {
                let given = self.annotation(given, context.stage(), term.span())?;
                self.check(inner, context, given)?;
                self.emit(Fits(given, ty), term);
            }
            Kind::Quote(body) => {
                let [inner, classifier] = self.unknown_code();
                self.code([inner, classifier], ty, term);
                self.check(
                    body,
                    &Context {
                        level: Some(classifier),
                        ..context.clone()
                    },
                    inner,
                )?;
            }
            Kind::Splice(code) if let Some(classifier) = context.level => {
                let expected = self.store().con(Head::Code, [ty, classifier]);
                self.check(
                    code,
                    &Context {
                        level: None,
                        ..context.clone()
                    },
                    expected,
                )?;
            }
            Kind::Lift(value) => {
                self.check(
                    value,
                    &Context {
                        level: None,
                        ..context.clone()
                    },
                    ty,
                )?;
                self.emit(Liftable(ty), term);
            }
            Kind::Reset0(body) => self.reset0(term, body, context, ty)?,
            Kind::Shift0(handler) => self.shift0(term, handler, context, ty)?,
            _ => return Err(uncovered(term)),
        }
        Ok(())
    }

    fn variable(&mut self, term: &Term, name: &Name, context: &Context, ty: Ty) -> Result<()> {
        let (found, eigen) = match context.env.get(name) {
            Some(&Binding::Value(found)) => (found, None),
            Some(&Binding::Generated(found, eigen)) => (found, Some(eigen)),
            Some(Binding::Definition(term, env)) => {
                let (found, top) = (self.store().var(), self.store().con(Head::Top, []));
                self.definition(term, env, found, top)?;
                (found, None)
            }
            Some(Binding::Continuation { .. }) => {
                let message = format!("the continuation `{name}` can only be thrown to");
                return Err(Error::new(Fault::Type, term.span(), message));
            }
            None => {
                let (found, eigen) = self.generated(name);
                (found, Some(eigen))
            }
        };
        if let (Some(eigen), Some(classifier)) = (eigen, context.level) {
            self.problem.eigens[eigen]
                .uses
                .push((classifier, term.span()));
        }
        self.emit(Fits(found, ty), term);
        Ok(())
    }

    /// ```text
    /// Γ ⊢ e : <t>^γ'; <t>^γ', σ'      γ' ≥ {p}      γ ∪ {p} ≥ γ'      σ ≥ σ'
    /// ──────────────────────────────────────────────────────────────────────  p fresh
    ///                       Γ ⊢ reset0 e : <t>^γ; σ
    /// ```
    fn reset0(&mut self, term: &Term, body: &Term, context: &Context, ty: Ty) -> Result<()> {
        let [inner, outer] = self.unknown_code();
        self.code([inner, outer], ty, term);
        let [outside, captured] = [(); 2].map(|()| self.sigma());
        self.effect(Within(outside, context.sigma), context, term);
        let depth = self.store().depth;
        let (point, classifier) = self.enter(None, outer);
        self.problem.eigens[point]
            .uses
            .push((classifier, term.span()));
        let answer = self.store().con(Head::Code, [inner, classifier]);
        let sigma = self.store().con(Head::Delimiter, [answer, outside]);
        self.resets.insert(sigma, (captured, outside));
        self.check(
            body,
            &Context {
                sigma,
                ..context.clone()
            },
            answer,
        )?;
        self.store().depth = depth;
        Ok(())
    }

    /// ```text
    /// Γ, k : <t1>^γ1 =σ=> <t0>^γ0 ⊢ e : <t0>^γ0; σ      γ1 ≥ γ0
    /// ─────────────────────────────────────────────────────────
    ///      Γ ⊢ shift0 (fun k -> e) : <t1>^γ1; <t0>^γ0, σ
    /// ```
    fn shift0(&mut self, term: &Term, handler: &Arm, context: &Context, ty: Ty) -> Result<()> {
        let (hole, answer, sigma) = (self.unknown_code(), self.unknown_code(), self.sigma());
        self.problem.include(&[hole[1]], answer[1]);
        self.code(hole, ty, term);
        let result = self.store().con(Head::Code, answer);
        let needed = self.store().con(Head::Delimiter, [result, sigma]);
        self.effect(Captures(context.sigma, needed), context, term);
        let mut env = context.env.clone();
        if let Some(k) = handler.pattern.name() {
            let reset = self.resets.get(&context.sigma);
            let sigma = reset.map_or(sigma, |(captured, _)| *captured);
            env.insert_mut(
                k.clone(),
                Binding::Continuation {
                    hole,
                    answer,
                    sigma,
                },
            );
        }
        self.check(
            &handler.body,
            &Context {
                env,
                level: None,
                sigma,
            },
            result,
        )
    }

    /// Inside a quote, this is the rule of the thesis's figure 5.7 for each variable of a pattern.
    fn arms(&mut self, arms: &[Arm], context: &Context, subject: Ty, ty: Ty) -> Result<()> {
        let depth = self.store().depth;
        for Arm { pattern, body } in arms {
            let (mut context, mut bound) = (context.clone(), Vec::new());
            let expected = self.store().var();
            self.pattern(pattern, expected, context.stage(), &mut bound)?;
            self.emit(Equal(expected, subject), pattern);
            for (name, ty) in bound {
                let binding = match context.level {
                    None => Binding::Value(ty),
                    Some(outer) => {
                        let (eigen, inner) = self.enter(Some(&name), outer);
                        if let Some(&(known, _)) = self.generated.get(&name) {
                            self.emit(Equal(known, ty), pattern);
                        }
                        context.level = Some(inner);
                        Binding::Generated(ty, eigen)
                    }
                };
                context.env.insert_mut(name, binding);
            }
            self.check(body, &context, ty)?;
            self.store().depth = depth;
        }
        Ok(())
    }

    /// Opens a scope inside `outer`, and gives its eigenvariable and its classifier.
    fn enter(&mut self, name: Option<&Name>, outer: Ty) -> (usize, Ty) {
        self.store().depth += 1;
        let eigen = match name {
            Some(name) if name.is_generated() => self.generated(name).1,
            _ => self.eigen(name, self.problem.store.depth),
        };
        let lower = self.problem.classifier();
        let (uppers, binds) = (vec![outer], Some(eigen));
        self.problem.inclusions.push(Inclusion {
            uppers,
            binds,
            lower,
        });
        (eigen, lower)
    }

    fn eigen(&mut self, name: Option<&Name>, depth: usize) -> usize {
        let (name, uses) = (name.cloned(), Vec::new());
        self.problem.eigens.push(Eigen { name, depth, uses });
        self.problem.eigens.len() - 1
    }

    fn generated(&mut self, name: &Name) -> (Ty, usize) {
        if !self.generated.contains_key(name) {
            let entry = (self.store().var(), self.eigen(Some(name), OUTERMOST + 1));
            self.generated.insert(name.clone(), entry);
        }
        self.generated[name]
    }

    fn cases(&mut self, subject: &Term, arms: &[Arm], context: &Context, ty: Ty) -> Result<()> {
        let found = self.store().var();
        self.check(subject, context, found)?;
        self.arms(arms, context, found, ty)
    }

    fn operands(&mut self, term: &Term, context: &Context, types: &[Ty]) -> Result<()> {
        let mut operands = term.parts().into_iter().zip(types);
        operands.try_for_each(|(part, ty)| self.check(&part.body, context, *ty))
    }

    /// A function type at this level, and its σ if it has one.
    fn function(&mut self, parameter: Ty, result: Ty, level: Option<Ty>) -> (Ty, Option<Ty>) {
        if level.is_some() {
            return (self.store().con(Head::Arrow, [parameter, result]), None);
        }
        let sigma = self.sigma();
        (
            self.store()
                .con(Head::Generator, [parameter, sigma, result]),
            Some(sigma),
        )
    }

    fn sigma(&mut self) -> Ty {
        let store = self.store();
        store.var_at(store.depth, "s")
    }

    fn unknown_code(&mut self) -> [Ty; 2] {
        [self.store().var(), self.problem.classifier()]
    }

    /// `ty ≥ <t>^γ`
    fn code(&mut self, code: [Ty; 2], ty: Ty, term: &Term) {
        let found = self.store().con(Head::Code, code);
        self.emit(Fits(found, ty), term);
    }

    fn effect(&mut self, constraint: Constraint, context: &Context, term: &Term) {
        *self.effects.entry(context.sigma).or_default() += 1;
        self.emit(constraint, term);
    }

    fn emit(&mut self, constraint: Constraint, term: &Term) {
        self.problem.constraints.push((constraint, term.span()));
    }
}

impl Annotations for Generator {
    fn store(&mut self) -> &mut Store {
        &mut self.problem.store
    }

    fn named(&mut self) -> &mut Named {
        &mut self.named
    }

    fn construct(&mut self, head: &Head, arguments: &[Ty], stage: Stage) -> Option<Ty> {
        match (head, arguments, stage) {
            (Head::Arrow, &[s, t], Stage::Later) => Some(self.store().con(Head::Arrow, [s, t])),
            (Head::Arrow, &[s, t], Stage::Now) => Some(self.function(s, t, None).0),
            (Head::Code, &[t], Stage::Now) => {
                let classifier = self.problem.classifier();
                Some(self.store().con(Head::Code, [t, classifier]))
            }
            _ => None,
        }
    }

    fn constructor(&mut self, _: &Constructor, term: &Term) -> Result<(Vec<Ty>, Ty)> {
        Err(uncovered(term))
    }
}

fn uncovered(term: &Term) -> Error {
    foreign(&term.kind().describe(), NAME, term.span())
}
