//! The system of Suzuki and Kameyama, *Construction of Type System for Family of Control Operator*,
//! at any number of levels. The other rules are in [`answers`](super::answers).
//!
//! The rules are read off the [CPS translation](crate::calculus::translate). There a term with
//! `α ⊢ e : t; β` has the type `(t -> α) -> β`, where α and β wait for the next continuation. So
//! they have that form too, written `(t, α, β)`, until the last level leaves a lone type. At two
//! levels they are the paper's triples, and the rules are those of its figure 3:
//!
//! ```text
//!   (γ1, γ2, γ2) ⊢ e : γ1; (τ, α3, β)            (γ1, γ2, γ2) ⊢ e : γ1; (γ3, γ3, τ)
//! ─────────────────────────────────────────      ──────────────────────────────────
//! (α1, α2, α3) ⊢ reset@1 e : τ; (α1, α2, β)            α ⊢ reset@2 e : τ; α
//!
//! k : τ / (δ1, δ2, α2) -> α1 / (δ1, δ2, α3)      k : τ / δ -> α3 / δ
//! (γ1, γ2, γ2) ⊢ e : γ1; β                       (γ1, γ2, γ2) ⊢ e : γ1; (γ3, γ3, β)
//! ─────────────────────────────────────────      ─────────────────────────────────────────
//! (α1, α2, α3) ⊢ shift@1 k. e : τ; β             (α1, α2, α3) ⊢ shift@2 k. e : τ; (α1, α2, β)
//! ```

use super::answers::{Control, Judgement, Rule};
use super::unify::{Store, Ty};
use crate::calculus::syntax::Head;

/// The system with this many levels.
#[derive(Clone)]
pub(super) struct Hierarchy(pub u32);

/// In each of these, a type *at* `level` is what remains once that many continuations are given.
impl Hierarchy {
    /// The type at `level` that takes a continuation `ty -> alpha` and leaves `beta`.
    fn awaiting(&self, store: &mut Store, level: u32, [ty, alpha, beta]: [Ty; 3]) -> Ty {
        match level < self.0 {
            true => store.con(Head::Answers, [ty, alpha, beta]),
            false => ty,
        }
    }

    /// The most general type at `level`.
    fn any(&self, store: &mut Store, level: u32) -> Ty {
        if level >= self.0 {
            return store.var();
        }
        let parts = [
            store.var(),
            self.any(store, level + 1),
            self.any(store, level + 1),
        ];
        self.awaiting(store, level, parts)
    }

    /// What the initial continuation of `level`, `fun v k -> k v`, leaves once it has a `ty`.
    fn initial(&self, store: &mut Store, level: u32, ty: Ty) -> Ty {
        let rest = self.any(store, level + 1);
        self.awaiting(store, level, [ty, rest, rest])
    }

    /// A term that runs with the first `n` continuations initial, and leaves `rest` at level `n`.
    fn delimited(&self, store: &mut Store, n: u32, rest: Ty) -> Judgement {
        let beta = (1..n).rfold(rest, |rest, level| {
            let ty = store.var();
            let initial = self.initial(store, level + 1, ty);
            self.awaiting(store, level, [ty, initial, rest])
        });
        let ty = store.var();
        let alpha = self.initial(store, 1, ty);
        Judgement { alpha, ty, beta }
    }

    /// A term of type `ty` that passes `n` continuations on as they are, and leaves α and β.
    fn passing(&self, store: &mut Store, n: u32, ty: Ty, ends: [Ty; 2]) -> Judgement {
        let [alpha, beta] = (1..=n).rfold(ends, |ends, level| {
            let (input, output) = (store.var(), self.any(store, level + 1));
            ends.map(|end| self.awaiting(store, level, [input, output, end]))
        });
        Judgement { alpha, ty, beta }
    }

    /// A delimiter of level `n`: the type at that level of what is inside, and its judgement.
    fn delimiter(&self, store: &mut Store, n: u32) -> (Ty, Judgement) {
        let (ty, [alpha, beta]) = (store.var(), [(); 2].map(|()| self.any(store, n + 1)));
        let inside = self.awaiting(store, n, [ty, alpha, beta]);
        (inside, self.passing(store, n, ty, [alpha, beta]))
    }
}

impl Control for Hierarchy {
    const NAME: &str = "hierarchy";

    const IS_WHOLE: bool = false;

    fn levels(&self) -> u32 {
        self.0
    }

    fn answer(&self, store: &mut Store) -> Ty {
        self.any(store, 1)
    }

    fn reset(&self, store: &mut Store, n: u32) -> Rule {
        let (inside, conclusion) = self.delimiter(store, n);
        let premise = self.delimited(store, n, inside);
        Rule {
            premise,
            conclusion,
        }
    }

    /// The continuation is a delimiter around the captured context. It is not polymorphic.
    fn shift(&self, store: &mut Store, n: u32) -> (Ty, Rule) {
        let (tau, rest) = (store.var(), self.any(store, n));
        let (captured, call) = self.delimiter(store, n);
        let rule = Rule {
            premise: self.delimited(store, n, rest),
            conclusion: self.passing(store, n - 1, tau, [captured, rest]),
        };
        (call.function(tau, store.var(), store), rule)
    }
}
