//! The environments of the evaluator: lists of bindings, the newest first.

use std::iter;
use std::rc::Rc;

use super::value::Value;
use crate::calculus::syntax::Name;

#[derive(Clone, Default)]
pub(super) struct Env(Option<Rc<Binding>>);

struct Binding {
    name: Name,
    value: Value,
    rest: Env,
}

impl Env {
    pub fn with(&self, name: &Name, value: Value) -> Self {
        let (name, rest) = (name.clone(), self.clone());
        Self(Some(Rc::new(Binding { name, value, rest })))
    }

    /// The value of `name`, and the number of newer bindings.
    pub fn find(&self, name: &Name) -> Option<(usize, &Value)> {
        iter::successors(self.0.as_deref(), |binding| binding.rest.0.as_deref())
            .enumerate()
            .find(|(_, binding)| binding.name == *name)
            .map(|(distance, binding)| (distance, &binding.value))
    }
}

impl Drop for Env {
    /// A closure may hold a chain of closures of any length.
    fn drop(&mut self) {
        if let Some(binding) = self.0.take().and_then(Rc::into_inner) {
            ctl::grow(|| drop(binding));
        }
    }
}
