//! From the kernel language to continuation-passing style.
//!
//! At level 1 this is figure 11 of Honda, Yamamoto and Asai: a function takes one continuation, and
//! a `reset` runs its body in direct style. With m levels it is figure 2 of Suzuki and Kameyama: a
//! function takes m + 1 continuations, and every call is a tail call. Only the clauses for `shift`
//! and `reset` differ; elsewhere the further continuations are just handed on.

use std::slice;

use super::{Names, anf, bind, call, fun};
use crate::calculus::error::Result;
use crate::calculus::limits::CPS_SIZE;
use crate::calculus::syntax::{Arm, Kind, Order, Part, Term};

/// `fun k -> ...`, or with `levels` above 1, `fun k1 k2 k3 ... -> ...`.
pub fn cps(term: &Term, levels: u32, order: Order) -> Result<Term> {
    let (cps, kernel) = Cps::new(term, levels, order)?;
    cps.waiting(&kernel).bounded()
}

/// The translation of `term` under the initial continuations: a term that has the same result.
pub fn cps_delimited(term: &Term, levels: u32, order: Order) -> Result<Term> {
    let (cps, kernel) = Cps::new(term, levels, order)?;
    let mut initial = vec![cps.initial(); cps.ks.len() - 1];
    initial.push(cps.identity());
    match levels {
        _ if kernel.is_value() => cps.value(&kernel),
        1 => cps.term(&kernel, &cps.identity()),
        _ => call(&cps.waiting(&kernel), &initial),
    }
    .bounded()
}

struct Cps {
    /// The variables for the continuations, the same in every function.
    ks: Vec<Term>,
    /// The variable for the result of a `reset`.
    result: Term,
}

impl Cps {
    fn new(term: &Term, levels: u32, order: Order) -> Result<(Self, Term)> {
        let kernel = anf(term, order)?;
        let size = kernel.size().saturating_mul(levels as usize);
        CPS_SIZE.check(size, "the kernel term, times its levels,", term.span())?;
        let mut names = Names::avoiding(&kernel);
        let width = if levels == 1 { 1 } else { levels + 1 };
        if width > 1 {
            // Leaves `k` unused, so that the numbers are the levels.
            names.taken.insert("k".into());
        }
        let ks = (0..width).map(|_| names.variable(&["k"], term)).collect();
        let result = names.variable(&["v"], term);
        Ok((Self { ks, result }, kernel))
    }

    /// `fun k1 ... -> term`
    fn waiting(&self, term: &Term) -> Term {
        fun(&self.ks, self.term(term, &self.ks[0]))
    }

    /// The translation of `K[term]`, where `k` is that of `K`.
    fn term(&self, term: &Term, k: &Term) -> Term {
        let further = &self.ks[1..];
        let is_small = k.name().is_some() || *k == self.identity();
        ctl::grow(|| match term.kind() {
            Kind::Let(bound, Arm { pattern, body }) => {
                let body = fun(further, self.term(body, k));
                self.term(bound, &fun(slice::from_ref(pattern), body))
            }
            Kind::App(f, argument) => call(
                &call(&self.value(f), &[self.value(argument), k.clone()]),
                further,
            ),
            Kind::Reset(_, body) if further.is_empty() => {
                call(k, &[self.term(body, &self.identity())])
            }
            Kind::Reset(level, body) => self.reset(*level as usize, body, k),
            // A branch would copy `k`, so it gets a name first.
            Kind::If(..) | Kind::Match(..) if !is_small => {
                bind(self.ks[0].clone(), k.clone(), self.term(term, &self.ks[0]))
            }
            Kind::If(..) | Kind::Match(..) => {
                branches(term, |v| self.value(v), |m| self.term(m, k))
            }
            _ => call(&call(k, &[self.value(term)]), further),
        })
    }

    /// The translation of a value, or of an operator on values.
    fn value(&self, value: &Term) -> Term {
        match value.kind() {
            Kind::Shift(_) if self.ks.len() == 1 => shift(value),
            Kind::Shift(level) => self.shift(*level as usize),
            Kind::Fun(_) => bodies(value, |body| self.waiting(body)),
            _ => bodies(value, |operand| self.value(operand)),
        }
    }

    /// `body θ1 ... θn (fun v k(n+2) ... -> k v k2 ...) k(n+2) ...`
    fn reset(&self, n: usize, body: &Term, k: &Term) -> Term {
        let (v, above) = (slice::from_ref(&self.result), &self.ks[n + 1..]);
        let next = fun(v, fun(above, call(&call(k, v), &self.ks[1..])));
        let arguments = [&vec![self.initial(); n][..], &[next], above].concat();
        call(&self.waiting(body), &arguments)
    }

    /// `fun w k1 ... -> w p θ1 ... θn k(n+1) ...`, where `p` runs the first `n` continuations and
    /// then those of its caller.
    fn shift(&self, n: usize) -> Term {
        let var = |name: &str| self.result.with(Kind::Var(name.into()));
        let row = |stem: &str| {
            (1..=self.ks.len())
                .map(|i| var(&format!("{stem}{i}")))
                .collect::<Vec<_>>()
        };
        let (w, v, u, ks, js) = (var("w"), [var("v")], [var("u")], row("k"), row("j"));
        let above = &js[n + 1..];
        let back = fun(&u, fun(above, call(&call(&js[0], &u), &js[1..])));
        let p = fun(
            &v,
            fun(&js, call(&ks[0], &[&v, &ks[1..n], &[back], above].concat())),
        );
        let body = call(&w, &[&[p], &vec![self.initial(); n][..], &ks[n..]].concat());
        fun(&[w], fun(&ks, body))
    }

    /// θ: `fun v k -> k v`
    fn initial(&self) -> Term {
        let [v, k] = ["v", "k"].map(|name| self.result.with(Kind::Var(name.into())));
        fun(&[v.clone(), k.clone()], call(&k, &[v]))
    }

    fn identity(&self) -> Term {
        identity(&self.result)
    }
}

/// `fun x -> x`, at the place of `at`.
fn identity(at: &Term) -> Term {
    let x = at.with(Kind::Var("x".into()));
    fun(slice::from_ref(&x), x.clone())
}

/// `fun w j -> w (fun y k -> k (j y)) (fun x -> x)`, at the place of `at`.
pub(super) fn shift(at: &Term) -> Term {
    let [w, j, y, k] = ["w", "j", "y", "k"].map(|name| at.with(Kind::Var(name.into())));
    let resume = fun(&[y.clone(), k.clone()], call(&k, &[call(&j, &[y])]));
    fun(&[w.clone(), j], call(&w, &[resume, identity(at)]))
}

fn bodies(term: &Term, f: impl Fn(&Term) -> Term) -> Term {
    term.map(|part| Part {
        body: f(&part.body),
        ..part
    })
}

/// An `if` or a `match`, with `subject` applied to its first part and `branch` to the others.
fn branches(term: &Term, subject: impl Fn(&Term) -> Term, branch: impl Fn(&Term) -> Term) -> Term {
    term.with_parts(term.parts().into_iter().enumerate().map(|(index, part)| {
        let body = if index == 0 {
            subject(&part.body)
        } else {
            branch(&part.body)
        };
        Part { body, ..part }
    }))
}
