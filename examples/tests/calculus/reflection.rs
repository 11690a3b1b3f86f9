//! The four laws of Honda, Yamamoto and Asai, and the types of the translations.
//!
//! The laws speak of reduction anywhere in a term, so the rules of the paper's figures 1 and 3 are
//! here. Terms are compared after their binders are numbered, which also keeps substitution safe.

use std::collections::HashSet;

use ctl_examples::calculus::syntax::Order::LeftToRight;
use ctl_examples::calculus::syntax::{Arm, Head, Kind, Name, Part, Term, Type};
use ctl_examples::calculus::translate::{anf, back, cps, cps_delimited};
use ctl_examples::calculus::types::System;
use fastrand::Rng;

use crate::random::{self, Forms};
use crate::support::{cases, generalises, infer, term};

thread_local! {
    /// The CPS language has this as a constant: nothing reduces or is renamed inside it.
    static SHIFT: Term = cps_delimited(&term("shift"), 1, LeftToRight).unwrap();
}

fn is_shift(m: &Term) -> bool {
    SHIFT.with(|shift| m == shift)
}

fn numbered(m: &Term) -> Term {
    fn walk(m: &Term, scope: &[(Name, Name)], count: &mut usize) -> Term {
        if let Some((_, new)) = scope.iter().rfind(|(old, _)| Some(old) == m.name()) {
            return m.with(Kind::Var(new.clone()));
        }
        if is_shift(m) {
            return m.clone();
        }
        m.map(|Part { pattern, body }| {
            let mut scope = scope.to_vec();
            let mut number = |old: &Name| {
                *count += 1;
                scope.push((old.clone(), Name::from(&*format!("b{count}"))));
                scope[scope.len() - 1].1.clone()
            };
            let pattern = pattern.map(|pattern| pattern.rename(&mut number));
            Part {
                pattern,
                body: walk(&body, &scope, count),
            }
        })
    }
    walk(m, &[], &mut 0)
}

fn var(name: &str, at: &Term) -> Term {
    at.with(Kind::Var(name.into()))
}

fn app(f: &Term, x: &Term) -> Term {
    f.with(Kind::App(f.clone(), x.clone()))
}

fn fun(pattern: &Term, body: Term) -> Term {
    pattern.with(Kind::Fun(vec![Arm {
        pattern: pattern.clone(),
        body,
    }]))
}

fn let_in(pattern: &Term, bound: &Term, body: Term) -> Term {
    bound.with(Kind::Let(
        bound.clone(),
        Arm {
            pattern: pattern.clone(),
            body,
        },
    ))
}

fn as_app(m: &Term) -> Option<(&Term, &Term)> {
    match m.kind() {
        Kind::App(f, x) => Some((f, x)),
        _ => None,
    }
}

fn as_fun(m: &Term) -> Option<(&Term, &Term)> {
    match m.kind() {
        Kind::Fun(arms) if !is_shift(m) => Some((&arms[0].pattern, &arms[0].body)),
        _ => None,
    }
}

fn put(value: &Term, x: &Term, body: &Term) -> Term {
    body.substitute(x.name().unwrap(), value)
}

/// `f`, if `m` is `fun x -> f x` and `x` is not free in `f`.
fn eta(m: &Term) -> Option<&Term> {
    let (x, body) = as_fun(m)?;
    as_app(body)
        .filter(|(f, y)| x == *y && !f.free_variables().contains(x))
        .map(|(f, _)| f)
}

/// The reducts of a term by rules that apply at its root.
type Rules = fn(&Term) -> Vec<Term>;

/// (let.1), (let.2) and (assoc).
fn naming(m: &Term) -> Vec<Term> {
    let x = var("new", m);
    match m.kind() {
        Kind::App(p, n) if !p.is_value() => vec![let_in(&x, p, app(&x, n))],
        Kind::App(v, q) if !q.is_value() => vec![let_in(&x, q, app(v, &x))],
        Kind::Let(bound, outer) if let Kind::Let(l, inner) = bound.kind() => {
            vec![let_in(
                &inner.pattern,
                l,
                let_in(&outer.pattern, &inner.body, outer.body.clone()),
            )]
        }
        _ => Vec::new(),
    }
}

/// Figure 1.
fn direct(m: &Term) -> Vec<Term> {
    let mut reducts = naming(m);
    reducts.extend(eta(m).filter(|v| v.is_value()).cloned());
    match m.kind() {
        Kind::App(f, v) if v.is_value() => {
            reducts.extend(as_fun(f).map(|(x, body)| put(v, x, body)))
        }
        Kind::Let(v, arm) if v.is_value() => reducts.push(put(v, &arm.pattern, &arm.body)),
        Kind::Let(bound, arm) if arm.pattern == arm.body => reducts.push(bound.clone()),
        Kind::Reset(_, v) if v.is_value() => reducts.push(v.clone()),
        Kind::Reset(_, body) if let Some((context, v)) = pure_context(body) => {
            let k = fun(&var("new", m), m.with(Kind::Reset(1, context)));
            reducts.push(m.with(Kind::Reset(1, app(&v, &k))));
        }
        _ => {}
    }
    reducts
}

/// `J[new]` and `V`, if `m` is `J[shift V]`.
fn pure_context(m: &Term) -> Option<(Term, Term)> {
    let index = match m.kind() {
        Kind::App(f, v) if *f.kind() == Kind::Shift(1) && v.is_value() => {
            return Some((var("new", m), v.clone()));
        }
        Kind::App(f, _) => usize::from(f.is_value()),
        Kind::Let(..) => 0,
        _ => return None,
    };
    let (context, v) = pure_context(&m.parts()[index].body)?;
    Some((replace(m, index, context), v))
}

/// Figure 3.
fn continued(m: &Term) -> Vec<Term> {
    let is_identity = |k: &Term| as_fun(k).is_some_and(|(x, body)| x == body);
    let mut reducts = Vec::new();
    // (η.let), then (η.v).
    reducts.extend(eta(m).filter(|k| k.is_value()).cloned());
    if let Some((x, inner)) = as_fun(m)
        && let Some(call) = eta(inner)
    {
        reducts.extend(eta(&fun(x, call.clone())).cloned());
    }
    let Some((head, last)) = as_app(m) else {
        return reducts;
    };
    match (as_app(head), as_app(last)) {
        // (β.v)
        (Some((f, v)), _) => {
            if let Some((x, inner)) = as_fun(f)
                && let Some((k, body)) = as_fun(inner)
            {
                reducts.push(put(last, k, &put(v, x, body)));
            }
        }
        // (β.let)
        (None, None) => {
            let continuation = as_fun(head).filter(|(_, body)| as_app(body).is_some());
            reducts.extend(continuation.map(|(x, body)| put(last, x, body)));
        }
        // (β.R)
        (None, Some((k, v))) if is_identity(k) && v.is_value() => reducts.push(app(head, v)),
        // (β.S)
        (None, Some((call, j))) => {
            if let Some((_, w)) = as_app(call).filter(|(s, _)| is_shift(s)) {
                let [y, k] = ["new", "newer"].map(|name| var(name, m));
                let resume = fun(&y, fun(&k, app(&k, &app(j, &y))));
                reducts.push(app(head, &app(&app(w, &resume), &fun(&y, y.clone()))));
            }
        }
    }
    reducts
}

fn replace(m: &Term, index: usize, body: Term) -> Term {
    let mut parts = m.parts();
    parts[index].body = body;
    m.with_parts(parts)
}

/// Every term that is one step from `m`, whose binders are numbered.
fn reducts(m: &Term, rules: Rules) -> impl Iterator<Item = Term> + use<> {
    fn anywhere(m: &Term, rules: Rules) -> Vec<Term> {
        let mut found = rules(m);
        for (index, part) in m
            .parts()
            .iter()
            .enumerate()
            .filter(|(_, part)| !is_shift(&part.body))
        {
            found.extend(
                anywhere(&part.body, rules)
                    .into_iter()
                    .map(|body| replace(m, index, body)),
            );
        }
        found
    }
    anywhere(m, rules)
        .into_iter()
        .map(|reduct| numbered(&reduct))
}

/// Reduces by the naming rules for as long as one applies.
fn named(m: &Term) -> Term {
    reducts(m, naming)
        .next()
        .map_or_else(|| m.clone(), |next| named(&next))
}

/// Whether at most four steps lead from `m` to a term that is `goal`.
fn reaches(m: &Term, rules: Rules, goal: impl Fn(&Term) -> bool) -> bool {
    let (mut seen, mut layer) = (HashSet::new(), vec![m.clone()]);
    for _ in 0..4 {
        if layer.iter().any(&goal) {
            return true;
        }
        let next = layer.iter().flat_map(|m| reducts(m, rules));
        layer = next.filter(|m| seen.insert(m.to_string())).collect();
    }
    layer.iter().any(goal)
}

fn star(m: &Term) -> Term {
    numbered(&cps(m, 1, LeftToRight).unwrap())
}

fn sharp(n: &Term) -> Term {
    numbered(&back(n).unwrap())
}

fn direct_terms() -> impl Iterator<Item = Term> {
    (0..cases(300)).map(|seed| numbered(&term(&random::lambda(&mut Rng::with_seed(seed), 4))))
}

/// Translations, and terms that only reduction reaches.
fn cps_terms() -> impl Iterator<Item = Term> {
    direct_terms().flat_map(|m| {
        reducts(&star(&m), continued)
            .last()
            .into_iter()
            .chain([star(&m)])
    })
}

/// Checks a law for each step from each term, and that enough of the steps are captures.
fn for_each_step(
    terms: impl Iterator<Item = Term>,
    rules: Rules,
    law: impl Fn(&Term, &Term) -> bool,
) {
    let shifts = |m: &Term| {
        m.subterms()
            .filter(|m| is_shift(m) || *m.kind() == Kind::Shift(1))
            .count()
    };
    let (mut steps, mut captures) = (0, 0);
    for m in terms {
        for next in reducts(&m, rules) {
            assert!(law(&m, &next), "{m}\n~> {next}");
            steps += 1;
            captures += u32::from(shifts(&next) < shifts(&m));
        }
    }
    println!("{steps} steps, of which {captures} remove a shift");
    assert!(steps > 500 && captures > 50, "{steps} and {captures}");
}

#[test]
fn a_term_reduces_to_its_round_trip() {
    for m in direct_terms() {
        assert_eq!(named(&m), sharp(&star(&m)), "{m}");
    }
}

#[test]
fn a_term_with_clashing_names_has_the_same_translation() {
    for seed in 0..cases(1000) {
        let m = term(&random::lambda(&mut Rng::with_seed(seed), 5));
        assert_eq!(star(&m), star(&numbered(&m)), "{m}");
    }
}

#[test]
fn a_cps_term_is_its_round_trip() {
    for n in cps_terms() {
        assert_eq!(star(&sharp(&n)), n);
    }
}

#[test]
fn the_cps_translation_preserves_reduction() {
    for_each_step(direct_terms(), direct, |m, next| {
        let goal = star(next);
        reaches(&star(m), continued, |n| *n == goal)
    });
}

#[test]
fn the_way_back_preserves_reduction() {
    for_each_step(cps_terms(), continued, |n, next| {
        let goal = sharp(next);
        reaches(&sharp(n), direct, |m| named(m) == goal)
    });
}

/// The papers' theorems are about monomorphic `let`.
fn monomorphic(m: &Term) -> Term {
    let m = m.map(|part| Part {
        body: monomorphic(&part.body),
        ..part
    });
    match m.kind() {
        Kind::Let(bound, arm) => m.with(Kind::Match(bound.clone(), vec![arm.clone()])),
        _ => m,
    }
}

fn arrow(from: Type, to: Type) -> Type {
    Type::con(Head::Arrow, [from, to])
}

/// The CPS type of a value.
fn translate(ty: &Type, levels: u32) -> Type {
    match (ty.head(), ty.arguments()) {
        (Some(Head::Modifier), [s, alpha, t, beta]) => {
            arrow(translate(s, levels), waiting([t, alpha, beta], 1, levels))
        }
        (Some(Head::List), [item]) => Type::con(Head::List, [translate(item, levels)]),
        _ => ty.clone(),
    }
}

/// `(t -> α) -> β`, the type that waits for the continuation of `level`.
fn waiting([t, alpha, beta]: [&Type; 3], level: u32, levels: u32) -> Type {
    let last = Type::Var("X".into());
    let answer = |ty: &Type| match ty.arguments() {
        [t, alpha, beta] if level < levels => waiting([t, alpha, beta], level + 1, levels),
        _ if levels == 1 => translate(ty, levels),
        _ => arrow(arrow(translate(ty, levels), last.clone()), last.clone()),
    };
    arrow(arrow(translate(t, levels), answer(alpha)), answer(beta))
}

#[test]
fn the_translations_preserve_types() {
    for levels in 1..=3 {
        let (system, total, mut with_control) = (System::Hierarchy(levels), cases(200), 0);
        for seed in 0..total {
            // Without its outer `reset`, a term has answer types to preserve.
            let m = term(&random::program(seed, levels as usize, Forms::Core))
                .parts()
                .remove(0)
                .body;
            let Ok(typing) = infer(&monomorphic(&m), system) else {
                continue;
            };
            with_control += u64::from(m.to_string().contains("shift"));
            let kernel = infer(&monomorphic(&anf(&m, LeftToRight).unwrap()), system).unwrap();
            assert!(generalises(&kernel.full, &typing.full), "{m}");
            assert!(generalises(&typing.full, &kernel.full), "{m}");

            // Inside a quote, the types are those of the simply typed calculus.
            let code = m.with(Kind::Quote(cps(&m, levels, LeftToRight).unwrap()));
            let simple = infer(&code, System::Classifiers).unwrap().full;
            let [t, alpha, beta] = typing.full.arguments() else {
                panic!("{} is not a judgement", typing.full);
            };
            let expected = waiting([t, alpha, beta], 1, levels);
            assert!(
                generalises(&simple.arguments()[0], &expected),
                "{m}\n{simple}\n{expected}"
            );
        }
        println!("{levels} levels: {with_control} of {total} are accepted and shift");
        assert!(with_control > total / 10, "{with_control}");
    }
}
