//! Unfolds a graph of code into a tree, in which each use knows its binder and each hoisted let
//! has its place. One walk does it, and then one for each function that it found a use of.

use std::collections::{BTreeSet, HashMap, VecDeque};
use std::mem;
use std::rc::Rc;

use super::names::{Binding, Names};
use crate::stage::node::{
    Binder, Functions, Id, Kind, List, Node, Prototype, Quoted, Step, Template, Usage, Variable,
};

/// An index into [`Resolved::trees`]. A flat list can be dropped at any depth.
pub(super) type TreeId = usize;

/// One occurrence of a node in the output.
pub(super) struct Tree<'n> {
    pub(super) node: &'n Node,
    pub(super) shape: Shape<'n>,
}

/// A node's [`Kind`], with bindings for its identities and trees for its children.
pub(super) enum Shape<'n> {
    Quote(Instance<'n>),
    Use(Binding),
    Function(Binding, &'n Prototype),
    Text(&'n str),
    Lifted(TreeId),
    List(List, Vec<TreeId>),
    Sequence(Vec<TreeId>),
    Lets(Vec<Let>, TreeId),
    AroundPlace(TreeId),
}

pub(super) struct Instance<'n> {
    pub(super) quoted: &'n Quoted,
    pub(super) ty: &'static str,
    pub(super) first_binder: Binding,
    pub(super) holes: Vec<TreeId>,
    /// The hoisted lets that land at each site.
    pub(super) sites: Vec<Vec<Let>>,
    /// Whether it uses no variable or label from outside itself.
    pub(super) is_closed: bool,
}

#[derive(Clone, Copy)]
pub(super) struct Let {
    pub(super) variable: Binding,
    pub(super) is_mutable: bool,
    pub(super) value: TreeId,
}

/// A function of a `letrec` that the output uses.
pub(super) struct Function<'n> {
    pub(super) name: Binding,
    pub(super) prototype: &'n Prototype,
    pub(super) value: TreeId,
}

pub(super) struct Resolved<'n> {
    pub(super) trees: Vec<Tree<'n>>,
    pub(super) root: TreeId,
    /// In the order of their first uses.
    pub(super) functions: Vec<Function<'n>>,
    pub(super) names: Names,
}

pub(super) fn resolve(node: &Node) -> Resolved<'_> {
    let mut resolver = Resolver::default();
    let (root, mut functions) = (resolver.closed(node), Vec::new());
    while let Some((name, definition)) = resolver.waiting.pop_front() {
        functions.push(Function {
            name,
            prototype: definition.prototype,
            value: resolver.closed(definition.value),
        });
    }
    Resolved {
        trees: resolver.trees,
        root,
        functions,
        names: resolver.names,
    }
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
    /// The least depth that the innermost quote around this point has used.
    outermost_use: usize,
    /// The functions of each `letrec` that has been met, with the names of those that are used.
    functions: HashMap<Id, (Definition<'n>, Option<Binding>)>,
    /// The functions that are used, and not yet resolved.
    waiting: VecDeque<(Binding, Definition<'n>)>,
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

#[derive(Clone, Copy)]
struct Definition<'n> {
    value: &'n Node,
    prototype: &'n Prototype,
}

impl<'n> Resolver<'n> {
    /// Resolves the whole output or a function, under the closed lets that are hoisted from it.
    fn closed(&mut self, node: &'n Node) -> TreeId {
        self.enter();
        let body = self.tree(node, Usage::Read);
        let shape = Shape::Lets(self.leave(), body);
        self.add(Tree { node, shape })
    }

    fn tree(&mut self, node: &'n Node, usage: Usage) -> TreeId {
        let children = &node.children;
        let shape = crate::grow(|| match &node.kind {
            Kind::Quote(quoted) => Shape::Quote(self.quote(quoted, node)),
            Kind::Use(id, name) => (self.lookup(*id, usage).map(Shape::Use))
                .or_else(|| self.function(*id))
                .unwrap_or_else(|| Shape::Use(self.free(*id, name))),
            Kind::Text(source) => Shape::Text(source),
            Kind::Lifted => Shape::Lifted(self.tree(&children[0], usage)),
            Kind::List(list) => Shape::List(*list, self.trees(children)),
            Kind::Sequence => Shape::Sequence(self.trees(children)),
            Kind::Lets(variables) => self.lets(variables, children),
            Kind::AroundPlace => Shape::AroundPlace(self.tree(&children[0], usage)),
            Kind::Hoist(id) => {
                if !self.bound.contains_key(id) {
                    self.hoist(*id, &children[0]);
                }
                Shape::Use(self.lookup(*id, usage).expect("it has been bound"))
            }
            Kind::Letrec(functions) => self.letrec(functions, children),
        });
        self.add(Tree { node, shape })
    }

    fn trees(&mut self, nodes: &'n [Rc<Node>]) -> Vec<TreeId> {
        (nodes.iter().map(|node| self.tree(node, Usage::Read))).collect()
    }

    fn add(&mut self, tree: Tree<'n>) -> TreeId {
        self.trees.push(tree);
        self.trees.len() - 1
    }

    fn quote(&mut self, quoted: &'n Quoted, node: &'n Node) -> Instance<'n> {
        let (template, children) = (quoted.template, &node.children);
        self.names.reserve(template.items);
        let first_binder = self.names.written(template.binders);
        let used_outside = mem::replace(&mut self.outermost_use, usize::MAX);
        let mut holes = vec![0; children.len()];
        let (mut sites, mut open_sites) = (Vec::new(), Vec::new());
        for step in template.steps {
            match *step {
                Step::Enter(binders) => {
                    open_sites.push(sites.len());
                    sites.push(Vec::new());
                    self.enter_site(template, binders, quoted.first_binder, first_binder);
                }
                Step::Hole(index, usage) => holes[index] = self.tree(&children[index], usage),
                Step::Leave => sites[open_sites.pop().expect("steps nest")] = self.leave(),
            }
        }
        let is_closed = self.outermost_use >= self.scopes.len();
        self.outermost_use = self.outermost_use.min(used_outside);
        Instance {
            quoted,
            ty: node.ty.name,
            first_binder,
            holes,
            sites,
            is_closed,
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

    fn lets(&mut self, variables: &[Variable], children: &'n [Rc<Node>]) -> Shape<'n> {
        let mut written = Vec::with_capacity(variables.len());
        for (&Variable { id, is_mutable }, value) in variables.iter().zip(children) {
            let (value, variable) = (self.tree(value, Usage::Read), self.names.inserted("t"));
            let depth = self.enter();
            self.bind(id, variable, depth);
            written.push(Let {
                variable,
                is_mutable,
                value,
            });
        }
        let body = self.tree(&children[variables.len()], Usage::Read);
        let mut all = Vec::with_capacity(written.len());
        while let Some(binding) = written.pop() {
            all.extend(self.leave().into_iter().rev().chain([binding]));
        }
        all.reverse();
        Shape::Lets(all, body)
    }

    /// Binds `value` in the deepest scope that it uses, where later uses will find it.
    fn hoist(&mut self, id: Id, value: &'n Node) {
        let own = Dependencies {
            inside_from: self.scopes.len(),
            depths: BTreeSet::new(),
        };
        let outer = mem::replace(&mut self.hoisting, own);
        let value = self.tree(value, Usage::Read);
        let mut depths = mem::replace(&mut self.hoisting, outer).depths;
        let depth = depths.last().copied().unwrap_or(0);

        // An enclosing hoisted value uses what this one does. Merge the smaller set in.
        depths.split_off(&self.hoisting.inside_from);
        if depths.len() > self.hoisting.depths.len() {
            mem::swap(&mut depths, &mut self.hoisting.depths);
        }
        self.hoisting.depths.extend(depths);

        let variable = self.names.inserted("t");
        self.scopes[depth].hoisted.push(Let {
            variable,
            is_mutable: false,
            value,
        });
        self.bind(id, variable, depth);
    }

    fn letrec(&mut self, functions: &'n Functions, values: &'n [Rc<Node>]) -> Shape<'n> {
        let Functions { ids, prototype } = functions;
        if !self.functions.contains_key(&ids[0]) {
            let definitions = values
                .iter()
                .map(|value| (Definition { value, prototype }, None));
            self.functions.extend(ids.iter().copied().zip(definitions));
        }
        self.function(ids[0]).expect("it has been defined")
    }

    fn function(&mut self, id: Id) -> Option<Shape<'n>> {
        let (definition, name) = self.functions.get_mut(&id)?;
        let name = *name.get_or_insert_with(|| {
            let name = self.names.inserted("f");
            self.names.note_use(name, Usage::Read);
            self.waiting.push_back((name, *definition));
            name
        });
        Some(Shape::Function(name, definition.prototype))
    }

    /// A variable of open code, which only `Debug` prints.
    fn free(&mut self, id: Id, name: &'static str) -> Binding {
        let binding = self.names.written(&[Binder {
            name,
            is_parameter: false,
            is_handed_out: false,
        }]);
        self.bind(id, binding, 0);
        binding
    }

    fn lookup(&mut self, id: Id, usage: Usage) -> Option<Binding> {
        let &(binding, depth) = self.bound.get(&id)?;
        self.names.note_use(binding, usage);
        self.outermost_use = self.outermost_use.min(depth);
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
