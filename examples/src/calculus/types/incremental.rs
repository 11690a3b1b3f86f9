//! Typing for the prompt, which cannot see the whole program, and so chooses a system for each phrase.

use std::collections::BTreeSet;

use super::answers::Inference;
use super::atm::Atm;
use super::unify::new_budget;
use super::{Checker, System, Typing};
use crate::calculus::error::Result;
use crate::calculus::syntax::{Binding, Env, Order, Phrase};

/// Types each phrase in the system that it and the definitions that it uses call for.
#[derive(Clone)]
pub(in crate::calculus) struct Incremental {
    order: Order,
    /// The only system with references, whose weak variables must last from phrase to phrase.
    atm: Inference<Atm>,
    /// Each phrase so far, and the numbers of the phrases whose definitions it uses.
    history: rpds::Vector<(Binding, Vec<usize>)>,
    /// The number of the phrase that defines each variable.
    defined: Env<usize>,
}

impl Incremental {
    pub fn new(order: Order) -> Self {
        Self {
            order,
            atm: Inference::new(Atm, order),
            history: rpds::Vector::new(),
            defined: Env::default(),
        }
    }

    /// [`Checker::declare`]
    pub fn declare(&mut self, phrase: &Phrase) -> Result<()> {
        self.atm.store.budget = new_budget();
        phrase
            .constructors()
            .try_for_each(|it| self.atm.instance(it, it.span).map(drop))
    }

    /// [`Checker::infer`]. After an error, only a clone from before it is fit to go on with.
    pub fn infer(&mut self, binding: &Binding) -> Result<Vec<Typing>> {
        let free = binding.term.free_variables();
        let uses = free
            .iter()
            .filter_map(|it| self.defined.get(it.name()?))
            .copied();
        let this = self.history.len();
        self.history
            .push_back_mut((binding.clone(), uses.collect()));
        for name in binding.pattern.variables() {
            self.defined.insert_mut(name, this);
        }
        let program = self.needed_by(this);
        match System::of(&program) {
            System::Atm => {
                self.atm.store.budget = new_budget();
                self.atm.phrase(binding)
            }
            system => {
                let mut checker = Checker::new(system, self.order);
                let mut bindings = program.iter().filter_map(Phrase::binding);
                bindings.try_fold(Vec::new(), |_, binding| checker.infer(binding))
            }
        }
    }

    /// Takes from `later`, a clone that has typed a phrase that then failed to run, what that phrase
    /// has fixed of weak variables. It may have stored values of those types before it failed.
    pub fn keep_weak_variables(&mut self, later: Self) {
        self.atm.store = later.atm.store;
    }

    /// The phrase of this number, after all those that it needs.
    fn needed_by(&self, phrase: usize) -> Vec<Phrase> {
        let (mut needed, mut pending) = (BTreeSet::new(), vec![phrase]);
        while let Some(phrase) = pending.pop() {
            if needed.insert(phrase) {
                pending.extend(&self.history[phrase].1);
            }
        }
        (needed.into_iter())
            .map(|phrase| Phrase::Binding(self.history[phrase].0.clone()))
            .collect()
    }
}
