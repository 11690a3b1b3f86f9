//! Abbreviates a type as the papers do, and names its variables in the order in which they print.

use std::collections::{HashMap, HashSet};
use std::rc::Rc;

use crate::calculus::syntax::{AnswerTypes, Head, Type};

/// Leaves out the answer types of pure functions, classifiers, and each σ that has no delimiter.
/// With [`AnswerTypes::None`] it leaves out those of the other functions too.
pub(super) fn tidy(ty: &Type, shown: AnswerTypes) -> Type {
    let mut uses = HashMap::new();
    let mut pending = vec![ty];
    while let Some(ty) = pending.pop() {
        pending.extend(ty.arguments());
        if let Type::Var(name) = ty {
            *uses.entry(name.clone()).or_default() += 1;
        }
    }
    let names = HashMap::new();
    Tidier { shown, uses, names }.tidy(ty)
}

/// Whether two answer types are the same distinct variables, and so say nothing about a context.
pub(super) fn same(alpha: &Type, beta: &Type) -> bool {
    let mut seen = HashSet::new();
    let mut members = alpha.members().into_iter();
    alpha == beta && members.all(|ty| matches!(ty, Type::Var(name) if seen.insert(name)))
}

struct Tidier {
    shown: AnswerTypes,
    uses: HashMap<Rc<str>, usize>,
    names: HashMap<Rc<str>, Rc<str>>,
}

impl Tidier {
    fn tidy(&mut self, ty: &Type) -> Type {
        let (head, arguments) = match ty {
            Type::Var(name) => return Type::Var(self.rename(name)),
            Type::Con(head, arguments) => (head.clone(), &arguments[..]),
        };
        let is_delimiter = |sigma: &Type| sigma.head() == Some(&Head::Delimiter);
        let (head, kept) = match (&head, arguments) {
            (Head::Modifier, [s, alpha, t, beta]) if self.pure(alpha, beta) => {
                (Head::Arrow, vec![s, t])
            }
            (Head::Modifier, [s, _, t, _]) if self.shown == AnswerTypes::None => {
                (Head::Impure, vec![s, t])
            }
            (Head::Generator, [s, sigma, t]) if !is_delimiter(sigma) => (Head::Arrow, vec![s, t]),
            (Head::Delimiter, [t, sigma]) if !is_delimiter(sigma) => (head, vec![t]),
            (Head::Code, [t, _]) => (head, vec![t]),
            _ => (head, arguments.iter().collect()),
        };
        Type::Con(
            head,
            ctl::grow(|| kept.into_iter().map(|ty| self.tidy(ty)).collect()),
        )
    }

    /// A function is pure if it leaves every answer type as it is.
    fn pure(&self, alpha: &Type, beta: &Type) -> bool {
        let is_free = |ty: &Type| matches!(ty, Type::Var(x) if self.uses[x] == 2 && !is_weak(x));
        alpha.members().into_iter().all(is_free) && same(alpha, beta)
    }

    fn rename(&mut self, name: &Rc<str>) -> Rc<str> {
        let count = self.names.len();
        let new = || {
            let quote = if is_weak(name) { "'_" } else { "'" };
            let letter = char::from(b'a' + (count % 26) as u8);
            match count / 26 {
                0 => format!("{quote}{letter}").into(),
                round => format!("{quote}{letter}{round}").into(),
            }
        };
        self.names.entry(name.clone()).or_insert_with(new).clone()
    }
}

/// A weak variable stands for one type that a later phrase may fix.
fn is_weak(name: &str) -> bool {
    name.starts_with("'_")
}
