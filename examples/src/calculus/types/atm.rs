//! Answer-type modification with let-polymorphism: the rules of Asai, *Introduction to Programming
//! with Shift and Reset*, 3.4. The other rules are in [`answers`](super::answers).

use super::answers::{Control, Judgement, Rule};
use super::unify::{GENERIC, Store, Ty};
use crate::calculus::syntax::Head;

#[derive(Clone)]
pub(super) struct Atm;

fn judgement(alpha: Ty, ty: Ty, beta: Ty) -> Judgement {
    Judgement { alpha, ty, beta }
}

impl Control for Atm {
    const NAME: &str = "atm";

    const IS_WHOLE: bool = true;

    fn levels(&self) -> u32 {
        1
    }

    fn answer(&self, store: &mut Store) -> Ty {
        store.var()
    }

    /// ```text
    ///     Γ; γ ⊢ e : γ; τ
    /// ─────────────────────
    /// Γ; α ⊢ reset e : τ; α
    /// ```
    fn reset(&self, store: &mut Store, _: u32) -> Rule {
        let [alpha, gamma, tau] = [(); 3].map(|()| store.var());
        Rule {
            premise: judgement(gamma, gamma, tau),
            conclusion: judgement(alpha, tau, alpha),
        }
    }

    /// ```text
    /// Γ, k : ∀t. τ / t -> α / t; γ ⊢ e : γ; β
    /// ───────────────────────────────────────
    ///     Γ; α ⊢ shift (fun k -> e) : τ; β
    /// ```
    fn shift(&self, store: &mut Store, _: u32) -> (Ty, Rule) {
        let [alpha, beta, gamma, tau] = [(); 4].map(|()| store.var());
        let [t, flag] = [(); 2].map(|()| store.var_at(GENERIC, "'t"));
        let rule = Rule {
            premise: judgement(gamma, gamma, beta),
            conclusion: judgement(alpha, tau, beta),
        };
        (store.con(Head::Modifier, [tau, t, alpha, t, flag]), rule)
    }
}
