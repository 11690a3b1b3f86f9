//! Makes syn's syntax tree from a resolved tree.
//!
//! Code is appended to the block that it ends, so that a chain of lets prints flat however it was
//! made. Code in the middle of a block is appended too, unless it declares a variable, whose scope
//! would then grow.

mod fill;

use std::collections::HashMap;
use std::mem;

use proc_macro2::{Ident, TokenStream};
use quote::ToTokens;
use syn::parse::Parser;
use syn::{Block, Expr, ExprBlock, Pat, Stmt, Token, parse_quote};

use super::names::Names;
use super::resolve::{Instance, Let, Resolved, Tree, TreeId};
use super::{count_brackets, parse_with_room, with_little_room};
use crate::stage::node::Template;
use fill::Filler;

pub(super) struct Builder<'n> {
    trees: Vec<Tree<'n>>,
    root: TreeId,
    names: Names,
    /// Parsed anew for each output, since a procedural macro's tokens do not outlive its call.
    templates: HashMap<*const Template, Vec<Stmt>>,
    /// `let x = ();`, to be copied for each inserted let.
    blank_let: syn::Local,
    /// The height of the tallest syntax built since the current level began.
    height: usize,
}

impl<'n> Builder<'n> {
    pub(super) fn new(Resolved { trees, root, names }: Resolved<'n>) -> Self {
        let Stmt::Local(blank_let) = crate::grow(|| parse_quote!(let x = ();)) else {
            unreachable!("that is a `let`")
        };
        Self {
            trees,
            root,
            names,
            templates: HashMap::new(),
            blank_let,
            height: 0,
        }
    }

    pub(super) fn whole_expression(&mut self) -> Expr {
        self.expression(self.root)
    }

    pub(super) fn whole_body(&mut self) -> Vec<Stmt> {
        let mut body = Vec::new();
        self.append(self.root, &mut body);
        body
    }

    pub(super) fn height(&self) -> usize {
        self.height
    }

    pub(super) fn new_name(&mut self) -> Ident {
        let binding = self.names.inserted();
        self.names.note_use(binding);
        self.names.get(binding)
    }

    /// Each tree is built once, so it can be taken out of the list.
    fn take(&mut self, tree: TreeId) -> Tree<'n> {
        mem::replace(&mut self.trees[tree], Tree::Text("()"))
    }

    /// Runs `build`, and gives the height of what it built too.
    fn measured<T>(&mut self, build: impl FnOnce(&mut Self) -> T) -> (T, usize) {
        let siblings = mem::take(&mut self.height);
        let built = crate::grow(|| build(self));
        let height = self.height;
        self.height = siblings.max(height);
        (built, height)
    }

    /// Runs `build`, which makes one more level of syntax.
    fn nested<T>(&mut self, build: impl FnOnce(&mut Self) -> T) -> T {
        let (built, height) = self.measured(build);
        self.height = self.height.max(height + 1);
        built
    }

    fn expression(&mut self, tree: TreeId) -> Expr {
        self.nested(|builder| match builder.take(tree) {
            Tree::Quote(instance) => {
                let template = builder.template(&instance);
                Filler::new(builder, &instance).expression(template)
            }
            Tree::Use(binding) => variable(builder.names.get(binding)),
            Tree::Text(source) => literal(source),
            Tree::Array(elements) => Expr::Array(syn::ExprArray {
                attrs: Vec::new(),
                bracket_token: Default::default(),
                elems: (elements.iter().map(|&each| builder.expression(each))).collect(),
            }),
            Tree::Vec(elements) => builder.vec(&elements),
            Tree::Lets(lets, body) if lets.is_empty() => builder.expression(body),
            Tree::Lets(lets, body) => {
                let mut statements = Vec::new();
                builder.append_lets(&lets, &mut statements);
                builder.append(body, &mut statements);
                block(statements)
            }
        })
    }

    /// Ends `body` with `tree`, and says whether that declared a variable in it.
    fn append(&mut self, tree: TreeId, body: &mut Vec<Stmt>) -> bool {
        crate::grow(|| match self.take(tree) {
            Tree::Quote(instance) => {
                let template = self.template(&instance);
                Filler::new(self, &instance).append(template, body)
            }
            Tree::Lets(lets, rest) => {
                self.append_lets(&lets, body);
                self.append(rest, body) || !lets.is_empty()
            }
            other => {
                self.trees[tree] = other;
                push_value(self.expression(tree), body);
                false
            }
        })
    }

    /// Adds `tree` to `body` as a statement that others follow.
    fn append_statement(&mut self, tree: TreeId, body: &mut Vec<Stmt>) {
        let start = body.len();
        let (declares, height) = self.measured(|builder| builder.append(tree, body));
        let semicolon = match body[start..].last_mut() {
            Some(Stmt::Expr(_, end @ None)) => Some(end),
            Some(Stmt::Macro(call)) if call.semi_token.is_none() => Some(&mut call.semi_token),
            _ => None,
        };
        if let Some(semicolon) = semicolon {
            *semicolon = Some(Default::default());
        }
        if declares {
            let own = body.split_off(start);
            body.push(Stmt::Expr(block(own), None));
            self.height = self.height.max(height + 1);
        }
    }

    fn append_lets(&mut self, lets: &[Let], body: &mut Vec<Stmt>) {
        body.reserve(lets.len());
        for binding in lets {
            let mut local = self.blank_let.clone();
            if let (Pat::Ident(pattern), Some(init)) = (&mut local.pat, &mut local.init) {
                pattern.ident = self.names.get(binding.variable);
                *init.expr = self.expression(binding.value);
            }
            fill::move_ascription_to_pattern(&mut local);
            body.push(Stmt::Local(local));
        }
    }

    fn vec(&mut self, elements: &[TreeId]) -> Expr {
        let mut call: syn::ExprMacro = parse_quote!(vec![]);
        for (position, &element) in elements.iter().enumerate() {
            if position > 0 {
                <Token![,]>::default().to_tokens(&mut call.mac.tokens);
            }
            self.append_tokens(&mut call.mac.tokens, |builder| builder.expression(element));
        }
        Expr::Macro(call)
    }

    /// Builds an argument of a macro, where syn keeps only tokens.
    fn append_tokens(&mut self, tokens: &mut TokenStream, build: impl FnOnce(&mut Self) -> Expr) {
        let (argument, height) = self.measured(build);
        with_little_room(height, move || argument.to_tokens(tokens));
    }

    /// A copy of the statements of a quote, with their markers.
    fn template(&mut self, instance: &Instance<'_>) -> Vec<Stmt> {
        let Template { text, depth, .. } = *instance.template;
        let parsed = self
            .templates
            .entry(instance.template)
            .or_insert_with(|| parse_with_room(depth, || Block::parse_within.parse_str(text)));
        with_little_room(depth, || parsed.clone())
    }
}

/// Parses a number or a lifted value.
fn literal(source: &str) -> Expr {
    // A negative number is no single literal: it binds less tightly than a method call.
    if let Some(magnitude) = source.strip_prefix('-') {
        return Expr::Unary(syn::ExprUnary {
            attrs: Vec::new(),
            op: syn::UnOp::Neg(Default::default()),
            expr: Box::new(literal(magnitude)),
        });
    }
    parse_with_room(count_brackets(source), || syn::parse_str(source))
}

fn variable(name: Ident) -> Expr {
    Expr::Path(syn::ExprPath {
        attrs: Vec::new(),
        qself: None,
        path: name.into(),
    })
}

fn block(stmts: Vec<Stmt>) -> Expr {
    Expr::Block(ExprBlock {
        attrs: Vec::new(),
        label: None,
        block: Block {
            brace_token: Default::default(),
            stmts,
        },
    })
}

/// Whether `block` does nothing but group its statements.
pub(super) fn is_plain(block: &ExprBlock) -> bool {
    block.label.is_none() && block.attrs.is_empty()
}

/// Ends `body` with `value`. A `()` goes without saying.
pub(super) fn push_value(value: Expr, body: &mut Vec<Stmt>) {
    if !matches!(&value, Expr::Tuple(tuple) if tuple.elems.is_empty()) {
        body.push(Stmt::Expr(value, None));
    }
}
