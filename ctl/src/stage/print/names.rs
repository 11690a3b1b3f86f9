//! Chooses the printed name of each variable, label and function.
//!
//! A binder keeps the name that it was written with, unless that would capture a use of another
//! binder or of an item. Then it gets a numbered name that occurs nowhere else, as does every
//! inserted let and function: `x_1`, `t1`, `f1`.
//!
//! Whether a variable is read may depend on what was spliced. If it is not, its name starts with
//! `_`, so that rustc does not warn of it.

use std::collections::{HashMap, HashSet};

use proc_macro2::{Ident, Span};

use crate::stage::node::{Binder, Usage};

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
    /// The stem of a name that is ours to choose.
    Inserted(&'static str),
    Chosen(Ident),
}

/// What the output does with a binding.
#[derive(Clone, Copy, Default)]
pub(super) struct Uses {
    pub(super) first: Option<Usage>,
    pub(super) is_assigned: bool,
    /// Whether it is read, or else whether only its quote's author could have read it.
    keeps_its_name: bool,
}

#[derive(Default)]
pub(super) struct Names {
    names: Vec<(Name, Uses)>,
    /// For each written name, the bindings in scope that still have it, outermost first.
    visible: HashMap<&'static str, Vec<Binding>>,
    items: HashSet<&'static str>,
    /// The last number given to each stem.
    numbers: HashMap<String, usize>,
}

impl Names {
    /// Adds bindings for the binders of a quote, and gives the first.
    pub(super) fn written(&mut self, binders: &[Binder]) -> Binding {
        let first = Binding(self.names.len());
        for binder in binders {
            self.visible.entry(binder.name).or_default();
            let uses = Uses {
                keeps_its_name: !binder.is_handed_out,
                ..Uses::default()
            };
            self.names.push((Name::Written(binder.name), uses));
        }
        first
    }

    pub(super) fn inserted(&mut self, stem: &'static str) -> Binding {
        self.names.push((Name::Inserted(stem), Uses::default()));
        Binding(self.names.len() - 1)
    }

    pub(super) fn reserve(&mut self, items: &[&'static str]) {
        self.items.extend(items);
    }

    /// Brings `binding` into scope. If `may_shadow` refuses what it would shadow, it is renamed.
    pub(super) fn enter(&mut self, binding: Binding, may_shadow: impl FnOnce(Binding) -> bool) {
        if let Name::Written(name) = self.names[binding.0].0 {
            let visible = self.visible.entry(name).or_default();
            match visible.last().copied().is_none_or(may_shadow) {
                true => visible.push(binding),
                false => self.names[binding.0].0 = Name::Clashing(name),
            }
        }
    }

    pub(super) fn leave(&mut self, binding: Binding) {
        if let Name::Written(name) = self.names[binding.0].0 {
            let visible = self.visible.entry(name).or_default();
            visible.pop_if(|newest| *newest == binding);
        }
    }

    /// Notes a use of `binding`, and renames whatever hides it here.
    pub(super) fn note_use(&mut self, binding: Binding, usage: Usage) {
        let (name, uses) = &mut self.names[binding.0];
        uses.first.get_or_insert(usage);
        match usage {
            Usage::Read => uses.keeps_its_name = true,
            Usage::Update | Usage::Overwrite => uses.is_assigned = true,
        }
        if let Name::Written(name) = *name {
            let visible = self.visible.entry(name).or_default();
            while let Some(hiding) = visible.pop_if(|newest| *newest != binding) {
                self.names[hiding.0].0 = Name::Clashing(name);
            }
        }
    }

    pub(super) fn uses(&self, binding: Binding) -> Uses {
        self.names[binding.0].1
    }

    /// The name to print, without a label's apostrophe. Ask only once every use has been noted.
    pub(super) fn get(&mut self, binding: Binding) -> Ident {
        let (name, uses) = &self.names[binding.0];
        let stem = |name: &str| match name.strip_prefix('\'') {
            _ if uses.keeps_its_name || name.starts_with('_') => name.to_owned(),
            Some(label) => format!("'_{label}"),
            None => format!("_{name}"),
        };
        let chosen = match *name {
            Name::Chosen(ref chosen) => return chosen.clone(),
            Name::Inserted(name) => self.numbered(&stem(name)),
            Name::Clashing(name) => self.numbered(&(stem(name) + "_")),
            Name::Written(name) => match stem(name) {
                same if same == name && !self.items.contains(name) => escaped(&same),
                other if other != name && !self.is_taken(&other) => escaped(&other),
                taken => self.numbered(&(taken + "_")),
            },
        };
        self.names[binding.0].0 = Name::Chosen(chosen.clone());
        chosen
    }

    /// Whether `name` is that of an inserted let, and not one that a quote wrote.
    pub(super) fn is_inserted(&self, name: &Ident) -> bool {
        let name = name.to_string();
        let number = name.trim_start_matches('_').strip_prefix('t');
        number.is_some_and(|it| it.parse::<usize>().is_ok())
            && !self.is_taken(name.trim_start_matches('_'))
            && !self.is_taken(&name)
    }

    /// A name that starts with `stem`, and occurs nowhere else.
    pub(super) fn numbered(&mut self, stem: &str) -> Ident {
        loop {
            let number = self.numbers.entry(stem.to_owned()).or_default();
            *number += 1;
            let name = format!("{stem}{number}");
            if !self.is_taken(&name) {
                return Ident::new(name.trim_start_matches('\''), Span::call_site());
            }
        }
    }

    fn is_taken(&self, name: &str) -> bool {
        self.visible.contains_key(name) || self.items.contains(name)
    }
}

fn escaped(name: &str) -> Ident {
    let name = name.trim_start_matches('\'');
    // `gen` is a keyword only in the newest edition, and syn takes it for a name.
    match name == "gen" || syn::parse_str::<Ident>(name).is_err() {
        true => Ident::new_raw(name, Span::call_site()),
        false => Ident::new(name, Span::call_site()),
    }
}
