//! The unifier. Types are nodes of a graph, so a type that is exponential as a tree stays small.
//!
//! Each variable has a depth, and binding one pulls those in its new type up to that depth. A
//! variable deeper than some construct is therefore unknown outside it. That decides both what a
//! `let` generalises and which classifiers may hold a variable of generated code.

mod steady;

use std::collections::{HashMap, HashSet};
use std::rc::Rc;

use super::tidy::tidy;
use crate::calculus::error::{Error, Fault, Result, Span};
use crate::calculus::limits::{Budget, TYPE_SIZE, TYPE_STEPS};
use crate::calculus::syntax::{AnswerTypes, Head, Type};
pub(super) use steady::Condition;

/// A type in a [`Store`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(super) struct Ty(usize);

/// The depth of a quantified variable.
pub(super) const GENERIC: usize = usize::MAX;

/// A node takes memory as well as time, so it counts as several steps.
const NODE_STEPS: usize = 8;

#[derive(Clone)]
enum Node {
    Var { depth: usize, prefix: &'static str },
    Link(Ty),
    Con(Head, Rc<[Ty]>),
}

enum Clash {
    Mismatch,
    Cycle,
    Unsteady,
    Exhausted,
}

#[derive(Clone)]
pub(super) struct Store {
    nodes: Vec<Node>,
    /// The conditions of each [flag](steady) that is still a variable.
    conditions: HashMap<Ty, Vec<Condition>>,
    /// The depth of new variables. Those of depth 0 belong to the whole program.
    pub depth: usize,
    pub budget: Rc<Budget>,
}

impl Default for Store {
    fn default() -> Self {
        Self {
            nodes: Vec::new(),
            conditions: HashMap::new(),
            depth: 0,
            budget: new_budget(),
        }
    }
}

pub(super) fn new_budget() -> Rc<Budget> {
    Rc::new(Budget::new("type inference", TYPE_STEPS))
}

impl Store {
    fn add(&mut self, node: Node) -> Ty {
        self.budget.spend(NODE_STEPS);
        self.nodes.push(node);
        Ty(self.nodes.len() - 1)
    }

    pub fn var(&mut self) -> Ty {
        self.var_at(self.depth, "'t")
    }

    /// A variable that prints as `prefix` and a number.
    pub fn var_at(&mut self, depth: usize, prefix: &'static str) -> Ty {
        self.add(Node::Var { depth, prefix })
    }

    pub fn con(&mut self, head: Head, arguments: impl Into<Rc<[Ty]>>) -> Ty {
        self.add(Node::Con(head, arguments.into()))
    }

    /// The node that stands for `ty`.
    pub fn find(&mut self, mut ty: Ty) -> Ty {
        while let Node::Link(parent) = self.nodes[ty.0] {
            if let Node::Link(grandparent) = self.nodes[parent.0] {
                self.nodes[ty.0] = Node::Link(grandparent);
            }
            ty = parent;
        }
        ty
    }

    fn node(&mut self, ty: Ty) -> (Ty, Node) {
        let ty = self.find(ty);
        (ty, self.nodes[ty.0].clone())
    }

    /// The arguments of `ty`, if it is known to be a `head`.
    pub fn arguments<const N: usize>(&mut self, ty: Ty, head: Head) -> Option<[Ty; N]> {
        match self.node(ty).1 {
            Node::Con(found, arguments) if found == head => arguments[..].try_into().ok(),
            _ => None,
        }
    }

    /// The depth of `ty`, if it is still a variable.
    pub fn depth_of(&mut self, ty: Ty) -> Option<usize> {
        match self.node(ty).1 {
            Node::Var { depth, .. } => Some(depth),
            _ => None,
        }
    }

    /// Makes the type that was `found` at `span` equal to the one `expected` there.
    pub fn unify(&mut self, found: Ty, expected: Ty, span: Span) -> Result<()> {
        self.unify_as("type", found, expected, span)
    }

    /// [`unify`](Self::unify), where an error calls the two types `what`.
    pub fn unify_as(&mut self, what: &str, found: Ty, expected: Ty, span: Span) -> Result<()> {
        let reason = match self.merge(found, expected) {
            Ok(()) => return Ok(()),
            Err(Clash::Exhausted) => return Err(self.budget.exhausted(span)),
            Err(Clash::Unsteady) => return Err(steady::unsteady(span)),
            Err(Clash::Mismatch) => "",
            Err(Clash::Cycle) => ", and a type cannot contain itself",
        };
        let both = self.con(Head::Answers, [found, expected]);
        let message = match self
            .export(both, span)
            .map(|both| tidy(&both, AnswerTypes::All))
        {
            Ok(both) => {
                let (found, expected) = (&both.arguments()[0], &both.arguments()[1]);
                let twins = found.to_string() == expected.to_string();
                let reason = if twins {
                    ", and these come from two declarations"
                } else {
                    reason
                };
                format!("this has {what} {found}, but {expected} is expected{reason}")
            }
            Err(_) => format!("this has the wrong {what}, which is too large to print{reason}"),
        };
        Err(Error::new(Fault::Type, span, message))
    }

    fn merge(&mut self, a: Ty, b: Ty) -> std::result::Result<(), Clash> {
        if !self.budget.spend(1) {
            return Err(Clash::Exhausted);
        }
        match (self.node(a), self.node(b)) {
            ((a, _), (b, _)) if a == b => Ok(()),
            ((var, Node::Var { depth, .. }), (ty, _))
            | ((ty, _), (var, Node::Var { depth, .. })) => {
                let inner = self.variables(ty);
                if inner.contains(&var) {
                    return Err(Clash::Cycle);
                }
                self.lower(inner, depth);
                self.nodes[var.0] = Node::Link(ty);
                match self.conditions.remove(&var) {
                    Some(conditions) => self.impose(ty, conditions),
                    None => Ok(()),
                }
            }
            ((a, Node::Con(f, xs)), (b, Node::Con(g, ys))) if f == g && xs.len() == ys.len() => {
                ctl::grow(|| {
                    xs.iter()
                        .zip(&*ys)
                        .try_for_each(|(x, y)| self.merge(*x, *y))
                })?;
                self.nodes[a.0] = Node::Link(b);
                Ok(())
            }
            _ => Err(Clash::Mismatch),
        }
    }

    fn variables(&mut self, ty: Ty) -> Vec<Ty> {
        let (mut variables, mut seen, mut pending) = (Vec::new(), HashSet::new(), vec![ty]);
        while let Some(ty) = pending.pop() {
            self.budget.spend(1);
            match self.node(ty) {
                (ty, Node::Con(_, arguments)) => {
                    if !arguments.is_empty() && seen.insert(ty) {
                        pending.extend(&*arguments);
                    }
                }
                (var, _) => variables.push(var),
            }
        }
        variables
    }

    /// Pulls up to `depth` those of `variables` that are deeper.
    fn lower(&mut self, mut variables: Vec<Ty>, depth: usize) {
        while let Some(var) = variables.pop() {
            let var = self.find(var);
            if let Node::Var { depth: old, .. } = &mut self.nodes[var.0]
                && *old > depth
            {
                *old = depth;
                variables.extend(
                    self.conditions
                        .get(&var)
                        .into_iter()
                        .flat_map(|it| steady::callees(it)),
                );
            }
        }
    }

    /// Keeps the variables of `ty` from being generalised, but by a `let` outside the present depth.
    pub fn restrict(&mut self, ty: Ty) {
        let variables = self.variables(ty);
        self.lower(variables, self.depth);
    }

    /// Quantifies `var` if it is deeper than the present depth, and tells whether that is news.
    fn quantify(&mut self, var: Ty) -> bool {
        match &mut self.nodes[var.0] {
            Node::Var { depth, .. } if (self.depth + 1..GENERIC).contains(depth) => {
                *depth = GENERIC
            }
            _ => return false,
        }
        true
    }

    /// `ty` with new variables for its quantified ones.
    pub fn instantiate(&mut self, ty: Ty) -> Ty {
        self.copy(ty, &mut HashMap::new())
    }

    fn copy(&mut self, ty: Ty, copies: &mut HashMap<Ty, Ty>) -> Ty {
        self.budget.spend(1);
        let (ty, node) = self.node(ty);
        if let Some(copy) = copies.get(&ty) {
            return *copy;
        }
        let copy = match node {
            Node::Var { depth: GENERIC, .. } => {
                let copy = self.var();
                // The conditions of a flag may lead back to it.
                copies.insert(ty, copy);
                if let Some(mut conditions) = self.conditions.get(&ty).cloned() {
                    for condition in &mut conditions {
                        *condition = ctl::grow(|| condition.map(|ty| self.copy(ty, copies)));
                    }
                    self.conditions.insert(copy, conditions);
                }
                copy
            }
            Node::Con(head, arguments) if !arguments.is_empty() => {
                let arguments =
                    ctl::grow(|| arguments.iter().map(|t| self.copy(*t, copies)).collect());
                self.add(Node::Con(head, arguments))
            }
            _ => ty,
        };
        copies.insert(ty, copy);
        copy
    }

    /// `ty` as a tree, with no flags. The name of a variable of depth 0 starts with `'_`.
    pub fn export(&mut self, ty: Ty, span: Span) -> Result<Type> {
        let mut room = TYPE_SIZE.get();
        let tree = self.unfold(ty, &mut room);
        self.budget.charge(TYPE_SIZE.get() - room, span)?;
        tree.ok_or_else(|| TYPE_SIZE.exceeded("printing the type", span))
    }

    fn unfold(&mut self, ty: Ty, room: &mut usize) -> Option<Type> {
        *room = room.checked_sub(1)?;
        let name = |prefix: &str, Ty(index)| Some(Type::Var(format!("{prefix}{index}").into()));
        match self.node(ty) {
            (_, Node::Con(head, arguments)) => {
                let shown =
                    arguments.len() - usize::from(matches!(head, Head::Modifier | Head::Data(_)));
                let arguments = arguments[..shown].iter().map(|ty| self.unfold(*ty, room));
                Some(Type::Con(
                    head,
                    ctl::grow(|| arguments.collect::<Option<_>>())?,
                ))
            }
            (var, Node::Var { depth: 1.., prefix }) => name(prefix, var),
            (var, _) => name("'_", var),
        }
    }
}
