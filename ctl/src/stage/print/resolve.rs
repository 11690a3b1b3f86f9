//! Unfolds a graph of code into a tree, in which each use knows its binder and each hoisted let
//! has its place. One walk does it, in time nearly linear in the size of the output.

use std::collections::{BTreeSet, HashMap};
use std::mem;
use std::rc::Rc;

use super::names::{Binding, Names};
use crate::stage::node::{Id, Kind, Node, Step, Template};

/// An index into [`Resolved::trees`]. A flat list can be dropped at any depth.
pub(super) type TreeId = usize;

pub(super) enum Tree<'n> {
    Quote(Instance<'n>),
    Use(Binding),
    Text(&'n str),
    Array(Vec<TreeId>),
    Vec(Vec<TreeId>),
    Lets(Vec<Let>, TreeId),
}

/// One occurrence of a quote in the output.
pub(super) struct Instance<'n> {
    pub(super) template: &'static Template,
    pub(super) types: &'n [&'static str],
    pub(super) first_binder: Binding,
    pub(super) holes: Vec<TreeId>,
    /// The hoisted lets that land at each site.
    pub(super) sites: Vec<Vec<Let>>,
}

#[derive(Clone, Copy)]
pub(super) struct Let {
    pub(super) variable: Binding,
    pub(super) value: TreeId,
}

pub(super) struct Resolved<'n> {
    pub(super) trees: Vec<Tree<'n>>,
    pub(super) root: TreeId,
    pub(super) names: Names,
}

pub(super) fn resolve(node: &Node) -> Resolved<'_> {
    let mut resolver = Resolver::default();
    resolver.scopes.push(Scope::default());
    let body = resolver.tree(node);
    let closed_lets = resolver.leave();
    let root = resolver.add(Tree::Lets(closed_lets, body));
    let Resolver { trees, names, .. } = resolver;
    Resolved { trees, root, names }
}

#[derive(Default)]
struct Resolver<'n> {
    trees: Vec<Tree<'n>>,
    names: Names,
    /// The scopes around this point, outermost first. A scope's index here is its depth.
    scopes: Vec<Scope>,
    /// What each identity in scope means here, and at which depth it is bound.
    bound: HashMap<Id, (Binding, usize)>,
    /// The innermost hoisted value around this point.
    hoisting: Dependencies,
}

#[derive(Default)]
struct Scope {
    binders: Vec<Id>,
    hoisted: Vec<Let>,
}

/// The scopes outside a hoisted value that it uses.
#[derive(Default)]
struct Dependencies {
    /// Scopes at this depth and beyond are the value's own.
    inside_from: usize,
    depths: BTreeSet<usize>,
}

impl<'n> Resolver<'n> {
    fn tree(&mut self, node: &'n Node) -> TreeId {
        let tree = crate::grow(|| match &node.kind {
            Kind::Quote {
                template,
                first_binder,
                types,
            } => Tree::Quote(self.quote(template, *first_binder, types, &node.children)),
            Kind::Use(id, name) => match self.lookup(*id) {
                Some(binding) => Tree::Use(binding),
                None => Tree::Use(self.free(*id, name)),
            },
            Kind::Text(source) => Tree::Text(source),
            Kind::Array => Tree::Array(self.trees(&node.children)),
            Kind::Vec => Tree::Vec(self.trees(&node.children)),
            Kind::Lets(variables) => self.lets(variables, &node.children),
            Kind::Hoist(id) => match self.lookup(*id) {
                Some(binding) => Tree::Use(binding),
                None => Tree::Use(self.hoist(*id, &node.children[0])),
            },
        });
        self.add(tree)
    }

    fn trees(&mut self, nodes: &'n [Rc<Node>]) -> Vec<TreeId> {
        nodes.iter().map(|node| self.tree(node)).collect()
    }

    fn add(&mut self, tree: Tree<'n>) -> TreeId {
        self.trees.push(tree);
        self.trees.len() - 1
    }

    fn quote(
        &mut self,
        template: &'static Template,
        first_id: Id,
        types: &'n [&'static str],
        children: &'n [Rc<Node>],
    ) -> Instance<'n> {
        self.names.reserve(template.items);
        let first_binder = (self.names).written(template.binders.iter().map(|binder| binder.name));
        let mut holes = vec![0; children.len()];
        let (mut sites, mut open_sites) = (Vec::new(), Vec::new());
        for step in template.steps {
            match *step {
                Step::Enter(binders) => {
                    open_sites.push(sites.len());
                    sites.push(Vec::new());
                    self.enter_site(template, binders, first_id, first_binder);
                }
                Step::Hole(index) => holes[index] = self.tree(&children[index]),
                Step::Leave => sites[open_sites.pop().expect("steps nest")] = self.leave(),
            }
        }
        Instance {
            template,
            types,
            first_binder,
            holes,
            sites,
        }
    }

    fn enter_site(&mut self, template: &Template, binders: &[usize], id: Id, first: Binding) {
        let depth = self.enter();
        for &index in binders {
            // One pattern can bind a name twice, if a macro gave the two different hygiene.
            let is_sibling = |other| binders.iter().any(|&index| first.plus(index) == other);
            self.names.enter(first.plus(index), |shadowed| {
                !template.binders[index].is_parameter && !is_sibling(shadowed)
            });
            self.bind(id.plus(index), first.plus(index), depth);
        }
    }

    fn lets(&mut self, variables: &[Id], children: &'n [Rc<Node>]) -> Tree<'n> {
        let mut written = Vec::with_capacity(variables.len());
        for (&id, value) in variables.iter().zip(children) {
            let (value, variable) = (self.tree(value), self.names.inserted());
            let depth = self.enter();
            self.bind(id, variable, depth);
            written.push(Let { variable, value });
        }
        let body = self.tree(&children[variables.len()]);
        let mut all = Vec::with_capacity(written.len());
        while let Some(binding) = written.pop() {
            all.extend(self.leave().into_iter().rev().chain([binding]));
        }
        all.reverse();
        Tree::Lets(all, body)
    }

    /// Binds `value` in the deepest scope that it uses, where later uses will find it.
    fn hoist(&mut self, id: Id, value: &'n Node) -> Binding {
        let own = Dependencies {
            inside_from: self.scopes.len(),
            depths: BTreeSet::new(),
        };
        let outer = mem::replace(&mut self.hoisting, own);
        let value = self.tree(value);
        let mut depths = mem::replace(&mut self.hoisting, outer).depths;
        let depth = depths.last().copied().unwrap_or(0);

        // An enclosing hoisted value uses what this one does. Merge the smaller set in.
        depths.split_off(&self.hoisting.inside_from);
        if depths.len() > self.hoisting.depths.len() {
            mem::swap(&mut depths, &mut self.hoisting.depths);
        }
        self.hoisting.depths.extend(depths);

        let variable = self.names.inserted();
        self.names.note_use(variable);
        self.scopes[depth].hoisted.push(Let { variable, value });
        self.bind(id, variable, depth);
        variable
    }

    /// A variable of open code, which only `Debug` prints.
    fn free(&mut self, id: Id, name: &'static str) -> Binding {
        let binding = self.names.written([name]);
        self.bind(id, binding, 0);
        binding
    }

    fn lookup(&mut self, id: Id) -> Option<Binding> {
        let &(binding, depth) = self.bound.get(&id)?;
        self.names.note_use(binding);
        if depth < self.hoisting.inside_from {
            self.hoisting.depths.insert(depth);
        }
        Some(binding)
    }

    /// Opens a scope, and gives its depth.
    fn enter(&mut self) -> usize {
        self.scopes.push(Scope::default());
        self.scopes.len() - 1
    }

    fn bind(&mut self, id: Id, binding: Binding, depth: usize) {
        self.scopes[depth].binders.push(id);
        self.bound.insert(id, (binding, depth));
    }

    /// Closes the newest scope, and gives the lets that were hoisted to its start.
    fn leave(&mut self) -> Vec<Let> {
        let scope = self.scopes.pop().expect("a scope is open");
        for id in scope.binders.iter().rev() {
            let (binding, _) = self.bound.remove(id).expect("it was bound on entry");
            self.names.leave(binding);
        }
        scope.hoisted
    }
}
