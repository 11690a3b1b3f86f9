//! Chooses the printed name of each variable and label.
//!
//! A binder keeps the name that it was written with, unless that would capture a use of another
//! binder or of an item. Then it gets a numbered name that occurs nowhere else, as does every
//! inserted let: `x_1`, `t1`. One that is never used is `_t1`, so that rustc does not warn of it.

use std::collections::{HashMap, HashSet};

use proc_macro2::{Ident, Span};

use super::ident;

/// One binder of the output. A quote that is spliced twice has two sets of them.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct Binding(usize);

impl Binding {
    pub(super) fn plus(self, offset: usize) -> Self {
        Self(self.0 + offset)
    }
}

enum Name {
    Written(&'static str),
    Clashing(&'static str),
    Inserted { is_used: bool },
    Chosen(Ident),
}

#[derive(Default)]
pub(super) struct Names {
    names: Vec<Name>,
    /// For each written name, the bindings in scope that still have it, outermost first.
    visible: HashMap<&'static str, Vec<Binding>>,
    items: HashSet<&'static str>,
    /// The last number given to each stem.
    numbers: HashMap<String, usize>,
}

impl Names {
    /// Adds bindings for the names that a quote was written with, and gives the first.
    pub(super) fn written(&mut self, names: impl IntoIterator<Item = &'static str>) -> Binding {
        let first = Binding(self.names.len());
        for name in names {
            self.visible.entry(name).or_default();
            self.names.push(Name::Written(name));
        }
        first
    }

    pub(super) fn inserted(&mut self) -> Binding {
        self.names.push(Name::Inserted { is_used: false });
        Binding(self.names.len() - 1)
    }

    pub(super) fn reserve(&mut self, items: &[&'static str]) {
        self.items.extend(items);
    }

    /// Brings `binding` into scope. If `may_shadow` refuses what it would shadow, it is renamed.
    pub(super) fn enter(&mut self, binding: Binding, may_shadow: impl FnOnce(Binding) -> bool) {
        if let Name::Written(name) = self.names[binding.0] {
            let visible = self.visible.entry(name).or_default();
            match visible.last().copied().is_none_or(may_shadow) {
                true => visible.push(binding),
                false => self.names[binding.0] = Name::Clashing(name),
            }
        }
    }

    pub(super) fn leave(&mut self, binding: Binding) {
        if let Name::Written(name) = self.names[binding.0] {
            let visible = self.visible.entry(name).or_default();
            visible.pop_if(|newest| *newest == binding);
        }
    }

    /// Notes a use of `binding`, and renames whatever hides it here.
    pub(super) fn note_use(&mut self, binding: Binding) {
        if let Name::Inserted { is_used } = &mut self.names[binding.0] {
            *is_used = true;
        }
        if let Name::Written(name) = self.names[binding.0] {
            let visible = self.visible.entry(name).or_default();
            while let Some(hiding) = visible.pop_if(|newest| *newest != binding) {
                self.names[hiding.0] = Name::Clashing(name);
            }
        }
    }

    /// The name to print, without a label's apostrophe. Ask only once every use has been noted.
    pub(super) fn get(&mut self, binding: Binding) -> Ident {
        let chosen = match self.names[binding.0] {
            Name::Chosen(ref chosen) => return chosen.clone(),
            Name::Written(name) if !self.items.contains(name) => escaped(unlabelled(name)),
            Name::Written(name) | Name::Clashing(name) => self.numbered(&format!("{name}_")),
            Name::Inserted { is_used: true } => self.numbered("t"),
            Name::Inserted { is_used: false } => self.numbered("_t"),
        };
        self.names[binding.0] = Name::Chosen(chosen.clone());
        chosen
    }

    fn numbered(&mut self, stem: &str) -> Ident {
        let number = self.numbers.entry(stem.to_owned()).or_default();
        loop {
            *number += 1;
            let name = format!("{stem}{number}");
            if !self.visible.contains_key(&*name) && !self.items.contains(&*name) {
                return ident(unlabelled(&name));
            }
        }
    }
}

fn unlabelled(name: &str) -> &str {
    name.trim_start_matches('\'')
}

fn escaped(name: &str) -> Ident {
    // `gen` is a keyword only in the newest edition, and syn takes it for a name.
    match name == "gen" || syn::parse_str::<Ident>(name).is_err() {
        true => Ident::new_raw(name, Span::call_site()),
        false => ident(name),
    }
}
