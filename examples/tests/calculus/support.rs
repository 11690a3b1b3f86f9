//! Short ways to run each pass.

use std::collections::HashMap;
use std::rc::Rc;

use ctl_examples::calculus::eval::Evaluator;
use ctl_examples::calculus::scope::resolve;
use ctl_examples::calculus::steps::Reducer;
use ctl_examples::calculus::syntax::{Kind, Phrase, Term, Type, parse};
use ctl_examples::calculus::types::{Checker, System, Typing};
use ctl_examples::calculus::{Error, Fault, Result};

/// The number of random cases: `usual`, times `CALCULUS_CASES` if that is set.
pub fn cases(usual: u64) -> u64 {
    usual * std::env::var("CALCULUS_CASES").map_or(1, |factor| factor.parse().unwrap())
}

#[track_caller]
pub fn term(text: &str) -> Term {
    match parse(text).as_deref() {
        Ok([Phrase { name: None, term }]) => term.clone(),
        other => panic!("{text}\nis not one term: {other:?}"),
    }
}

#[track_caller]
pub fn resolved(term: Term) -> Term {
    resolve(&[term.into()]).unwrap().remove(0).term
}

pub fn evaluate(term: &Term) -> Result<Term> {
    Evaluator::default().run(&term.clone().into())
}

/// The reduction sequence, and how it ends.
pub fn reduce(term: &Term) -> (Vec<Term>, Result<Term>) {
    let mut sequence = Vec::new();
    let result = Reducer::default().run(&term.clone().into(), |term| {
        sequence.push(term.clone());
        Ok::<_, Error>(())
    });
    (sequence, result)
}

/// What can be seen of a result: its text with functions hidden, or the kind of its error.
pub fn observe(result: Result<Term>) -> std::result::Result<String, Fault> {
    fn hide(value: &Term) -> Term {
        match value.kind() {
            Kind::Fun(_) | Kind::Fix(_) | Kind::Shift(_) => value.with(Kind::Var("<fun>".into())),
            Kind::Binary(op, head, tail) => value.with(Kind::Binary(*op, hide(head), hide(tail))),
            _ => value.clone(),
        }
    }
    result
        .map(|value| hide(&value).to_string())
        .map_err(|error| error.fault)
}

/// Whether a sequence captures a continuation: only that brings in a function of `v`.
pub fn captures(sequence: &[Term]) -> bool {
    let shifts = |term: &Term| term.to_string().matches("shift").count();
    let resumes = |term: &Term| term.to_string().contains("fun v -> reset");
    sequence.iter().any(resumes) && shifts(&sequence[0]) > 0
}

pub fn infer(term: &Term, system: System) -> Result<Typing> {
    Checker::new(system).infer(&term.clone().into())
}

/// The value of the last phrase.
pub fn value_of(program: &str) -> Result<String> {
    let mut evaluator = Evaluator::default();
    let program = resolve(&parse(program)?)?;
    program.iter().try_fold(String::new(), |_, phrase| {
        Ok(evaluator.run(phrase)?.to_string())
    })
}

/// The type of the last phrase, in the system that the program calls for.
pub fn type_of(program: &str) -> Result<String> {
    let program = resolve(&parse(program)?)?;
    let mut checker = Checker::new(System::of(&program));
    program.iter().try_fold(String::new(), |_, phrase| {
        Ok(checker.infer(phrase)?.to_string())
    })
}

/// Whether some substitution turns `general` into `special`.
pub fn generalises(general: &Type, special: &Type) -> bool {
    fn fits<'a>(
        general: &Type,
        special: &'a Type,
        chosen: &mut HashMap<Rc<str>, &'a Type>,
    ) -> bool {
        let mut pairs = general.arguments().iter().zip(special.arguments());
        match general {
            Type::Var(name) => *chosen.entry(name.clone()).or_insert(special) == special,
            Type::Con(..) => {
                general.head() == special.head() && pairs.all(|(g, s)| fits(g, s, chosen))
            }
        }
    }
    fits(general, special, &mut HashMap::new())
}
