//! Makes syn's syntax tree from a resolved tree.
//!
//! Code is appended to the block that it ends, so that a chain of lets prints flat however it was
//! made. Code in the middle of a block is appended too, up to its first variable. From there on it
//! keeps a block of its own, so that the variable is dropped where it was.

mod fill;

use std::collections::HashMap;
use std::mem;

use proc_macro2::Ident;
use quote::ToTokens;
use syn::parse::Parser;
use syn::{Block, Expr, ItemFn, Pat, Stmt, parse_quote};

use super::names::Names;
use super::notes::{Note, Notes};
use super::resolve::{Function, Instance, Let, Resolved, Shape, Tree, TreeId};
use super::room::{LEVEL, parse_with_room, with_little_room};
use super::syntax::{self, block, push_value, variable};
use super::{function, macros, types};
use crate::stage::node::{List, Prototype, Template, Type, Usage, Value};
use fill::Filler;

pub(super) struct Builder<'n> {
    pub(super) names: Names,
    pub(super) notes: Notes<'n>,
    trees: Vec<Tree<'n>>,
    root: TreeId,
    functions: Vec<Function<'n>>,
    /// Parsed anew for each output, since a procedural macro's tokens do not outlive its call.
    templates: HashMap<*const Template, Vec<Stmt>>,
    /// `let x = ();`, to be copied for each inserted let.
    blank_let: syn::Local,
}

/// The statements of a block that is being built.
#[derive(Default)]
struct Body {
    statements: Vec<Stmt>,
    /// The position of the first `let` of the statement that is being appended.
    first_let: Option<usize>,
}

impl Body {
    fn push(&mut self, statement: Stmt) {
        if let Stmt::Local(_) = statement {
            self.first_let.get_or_insert(self.statements.len());
        }
        self.statements.push(statement);
    }
}

impl<'n> Builder<'n> {
    pub(super) fn new(resolved: Resolved<'n>) -> Self {
        let Stmt::Local(blank_let) = parse_quote!(let x = ();) else {
            unreachable!("that is a `let`")
        };
        Self {
            names: resolved.names,
            notes: Notes::default(),
            trees: resolved.trees,
            root: resolved.root,
            functions: resolved.functions,
            templates: HashMap::new(),
            blank_let,
        }
    }

    pub(super) fn whole_expression(&mut self) -> Expr {
        match self.functions.is_empty() {
            true => self.expression(self.root),
            false => block(self.whole_body()),
        }
    }

    pub(super) fn whole_function(&mut self, name: Ident, prototype: &Prototype) -> ItemFn {
        let body = self.whole_body();
        function::item(&name, prototype, body, &mut self.names, &self.notes)
    }

    fn whole_body(&mut self) -> Vec<Stmt> {
        let functions = mem::take(&mut self.functions);
        let names: Vec<Ident> = functions.iter().map(|it| self.names.get(it.name)).collect();
        let mut body = Body::default();
        for (function, name) in functions.iter().zip(&names) {
            let (own, prototype) = (self.statements(function.value), function.prototype);
            let item = function::item(name, prototype, own, &mut self.names, &self.notes);
            body.push(Stmt::Item(syn::Item::Fn(item)));
        }
        self.append(self.root, &mut body);
        body.statements
    }

    /// Each tree is built once, so its shape can be taken out of the list.
    fn take(&mut self, tree: TreeId) -> Shape<'n> {
        mem::replace(&mut self.trees[tree].shape, Shape::Text("()"))
    }

    fn expression(&mut self, tree: TreeId) -> Expr {
        let node = self.trees[tree].node;
        let (mut expr, note) = crate::grow(|| match self.take(tree) {
            Shape::Quote(instance) => {
                let template = self.template(&instance);
                let expr = Filler::new(self, &instance).expression(template);
                let note = note_on(&expr, &instance);
                (expr, note)
            }
            Shape::Use(binding) => (variable(self.names.get(binding)), None),
            Shape::Function(name, prototype) => {
                let name = variable(self.names.get(name));
                (name, Some(Note::Function(prototype)))
            }
            Shape::Text(unit @ "()") => (literal(unit), None),
            Shape::Text(source) => (literal(source), Some(Note::Lifted(node.ty.name))),
            Shape::Lifted(value) => (self.expression(value), Some(Note::Lifted(node.ty.name))),
            Shape::List(list, elements) => (self.list(list, &elements, node.ty), None),
            Shape::AroundPlace(code) => (self.expression(code), Some(Note::Inserted(node.ty))),
            Shape::Lets(lets, body) if lets.is_empty() => (self.expression(body), None),
            shape @ (Shape::Lets(..) | Shape::Sequence(_)) => {
                self.trees[tree].shape = shape;
                let note = node.is_place.then_some(Note::Inserted(node.ty));
                (block(self.statements(tree)), note)
            }
        });
        if let Some(note) = note {
            self.notes.attach(&mut expr, note);
        }
        expr
    }

    fn statements(&mut self, tree: TreeId) -> Vec<Stmt> {
        let mut body = Body::default();
        self.append(tree, &mut body);
        body.statements
    }

    /// Ends `body` with `tree`.
    fn append(&mut self, tree: TreeId, body: &mut Body) {
        crate::grow(|| match self.take(tree) {
            // What diverges may have no last expression to bear its type.
            Shape::Quote(instance) if !instance.quoted.diverges || instance.ty == "()" => {
                let (template, start) = (self.template(&instance), body.statements.len());
                Filler::new(self, &instance).append(template, body);
                if let [Stmt::Expr(value, None)] = &mut body.statements[start..]
                    && let Some(note) = note_on(value, &instance)
                {
                    self.notes.attach(value, note);
                }
            }
            Shape::Sequence(statements) => {
                for statement in statements {
                    self.append_statement(statement, body);
                }
            }
            Shape::Lets(lets, rest) => {
                self.append_lets(&lets, body);
                self.append(rest, body);
            }
            Shape::AroundPlace(code) => self.append(code, body),
            other => {
                self.trees[tree].shape = other;
                push_value(self.expression(tree), &mut body.statements);
            }
        });
    }

    /// Adds `tree` to `body` as a statement that others follow.
    fn append_statement(&mut self, tree: TreeId, body: &mut Body) {
        let earlier_let = body.first_let.take();
        self.append_last_statement(tree, body);
        if let Some(first_let) = mem::replace(&mut body.first_let, earlier_let) {
            let own = body.statements.split_off(first_let);
            body.push(Stmt::Expr(block(own), None));
        }
    }

    /// Ends `body` with `tree` as a statement.
    fn append_last_statement(&mut self, tree: TreeId, body: &mut Body) {
        let start = body.statements.len();
        // A value is dropped after the variables and temporaries of the block that gave it.
        match self.trees[tree].node.ty.has_destructor {
            true => body.push(Stmt::Expr(self.expression(tree), None)),
            false => self.append(tree, body),
        }
        if let Some(Stmt::Expr(_, semicolon)) = body.statements[start..].last_mut() {
            semicolon.get_or_insert_default();
        }
    }

    fn append_lets(&mut self, lets: &[Let], body: &mut Body) {
        body.statements.reserve(lets.len());
        for &binding in lets {
            let mut local = self.blank_let.clone();
            (local.pat, *local.init.as_mut().expect("it has one").expr) = self.binding(binding);
            if binding.is_mutable {
                local.attrs = self.allowances(binding);
            }
            body.push(Stmt::Local(local));
        }
    }

    /// The two sides of an inserted `let`.
    fn binding(&mut self, binding: Let) -> (Pat, Expr) {
        let mut pattern = self.blank_let.pat.clone();
        if let Pat::Ident(lone) = &mut pattern {
            lone.ident = self.names.get(binding.variable);
            lone.mutability = binding.is_mutable.then(Default::default);
        }
        let (ty, mut value) = (
            self.trees[binding.value].node.ty,
            self.expression(binding.value),
        );
        if ty.has_destructor || ty.name.contains(['&', '*']) {
            self.notes.attach(&mut value, Note::Bound(ty));
        }
        (pattern, value)
    }

    /// Whoever inserts a mutable variable cannot know how the rest of the code will use it.
    fn allowances(&self, binding: Let) -> Vec<syn::Attribute> {
        let uses = self.names.uses(binding.variable);
        match uses.first {
            Some(Usage::Overwrite) => vec![parse_quote!(#[allow(unused_assignments)])],
            Some(_) if !uses.is_assigned => vec![parse_quote!(#[allow(unused_mut)])],
            _ => Vec::new(),
        }
    }

    fn list(&mut self, list: List, elements: &[TreeId], ty: Type) -> Expr {
        let elements: Vec<Expr> = elements.iter().map(|&each| self.expression(each)).collect();
        let ty = || types::nameable(ty.name).expect("a list is one of std's types");
        match (list, elements.is_empty()) {
            (List::Slice, _) => types::slice(elements, &ty()),
            (List::Array, false) => syntax::array(elements),
            (List::Vec, false) => macros::vec(elements),
            // No element shows the type.
            (List::Array, true) => syntax::parse(&format!("[] as {}", ty().to_token_stream())),
            (List::Vec, true) => {
                let vec = ty().to_token_stream().to_string();
                syntax::parse(&format!("{}::new()", vec.replacen('<', "::<", 1)))
            }
        }
    }

    /// A copy of the statements of a quote, with their markers.
    fn template(&mut self, instance: &Instance<'_>) -> Vec<Stmt> {
        let template = instance.quoted.template;
        let parse = || Block::parse_within.parse_str(template.text);
        let parsed = self.templates.entry(template);
        let parsed = parsed.or_insert_with(|| parse_with_room(template.depth, parse));
        with_little_room(template.depth * LEVEL, || parsed.clone())
    }
}

/// What the text of a quote's `value` does not show of its type.
fn note_on<'n>(value: &Expr, instance: &Instance<'_>) -> Option<Note<'n>> {
    let (ty, quoted) = (instance.ty, instance.quoted);
    if quoted.diverges {
        (ty != "()").then_some(Note::Diverging(ty))
    } else if matches!(quoted.template.value, Value::Place) && macros::callee(value).is_some() {
        (types::is_primitive(ty) && ty.starts_with(['f', 'i', 'u'])).then_some(Note::Macro(ty))
    } else {
        (instance.is_closed && matches!(value, Expr::Closure(_))).then_some(Note::Closure(ty))
    }
}

/// Parses a number or a lifted value.
fn literal(source: &str) -> Expr {
    // A negative number is no single literal: it binds less tightly than a method call.
    match source.strip_prefix('-') {
        Some(magnitude) => Expr::Unary(syn::ExprUnary {
            attrs: Vec::new(),
            op: syn::UnOp::Neg(Default::default()),
            expr: Box::new(syntax::parse(magnitude)),
        }),
        None => syntax::parse(source),
    }
}
