//! Replaces the markers in one copy of a template.
//!
//! `code!` writes a marker as `__ctl_`, a letter and an index:
//!
//! | Marker | Stands for |
//! | --- | --- |
//! | `h` | a hole: an expression, or the label of a jump |
//! | `v` | a variable or label, where it is bound |
//! | `s;` | a site: the start of a scope, where hoisted lets land |
//! | `t` | an inferred type, as the annotation of a pattern |
//! | `n(..)` | a number, which gets an inferred type as its suffix |
//! | `a(..)` | an expression, which must be told an inferred type |
//! | `f(..)` | the closure that is the quote's value |
//! | `e(..)`, `p(..)` | an expression or a pattern among a macro's arguments |
//! | `u(..)` | an expression among the arguments of a macro that is not one of std's |

use std::mem;

use proc_macro2::{Ident, TokenTree};
use quote::ToTokens;
use syn::parse::Parser;
use syn::visit_mut::{self, VisitMut};
use syn::{BinOp, Block, Expr, GenericArgument, Lit, Local, Macro, Member, Pat, Stmt, parse_quote};

use super::{Builder, block, is_plain, literal, push_value};
use crate::stage::print::parse_with_room;
use crate::stage::print::resolve::{Instance, Tree};
use crate::stage::print::types::nameable;

/// The letter and the index, if `name` is a marker.
fn marker(name: &Ident) -> Option<(char, usize)> {
    let name = name.to_string();
    let (letter, index) = name.strip_prefix("__ctl_")?.split_at_checked(1)?;
    Some((letter.parse().ok()?, index.parse().ok()?))
}

/// The marker that `expr` is, or is a call of.
fn marker_of(expr: &Expr) -> Option<(char, usize)> {
    match expr {
        Expr::Path(path) => marker(path.path.get_ident()?),
        Expr::Paren(inner) => marker_of(&inner.expr).filter(|(letter, _)| *letter == 'h'),
        Expr::Call(call) if matches!(*call.func, Expr::Path(_)) => {
            marker_of(&call.func).filter(|(letter, _)| *letter != 'h')
        }
        _ => None,
    }
}

fn argument_of(call: &mut Expr) -> Expr {
    match call {
        Expr::Call(call) => mem::replace(&mut call.args[0], Expr::PLACEHOLDER),
        _ => unreachable!("this marker is called on its argument"),
    }
}

pub(super) struct Filler<'b, 'n> {
    builder: &'b mut Builder<'n>,
    instance: &'b Instance<'n>,
}

impl<'b, 'n> Filler<'b, 'n> {
    pub(super) fn new(builder: &'b mut Builder<'n>, instance: &'b Instance<'n>) -> Self {
        Self { builder, instance }
    }

    pub(super) fn expression(&mut self, mut template: Vec<Stmt>) -> Expr {
        let mut whole = match &mut template[..] {
            [Stmt::Expr(only, None)] => mem::replace(only, Expr::PLACEHOLDER),
            _ => block(template),
        };
        self.expr(&mut whole);
        whole
    }

    /// Ends `body` with `template`, and says whether that declared a variable in it.
    pub(super) fn append(&mut self, template: Vec<Stmt>, body: &mut Vec<Stmt>) -> bool {
        let (mut declares, count) = (false, template.len());
        for (position, statement) in template.into_iter().enumerate() {
            let is_last = position + 1 == count;
            match statement {
                Stmt::Expr(value, None) if is_last => declares |= self.append_value(value, body),
                Stmt::Expr(expr, _) if let Some(('h', hole)) = marker_of(&expr) => {
                    (self.builder).append_statement(self.instance.holes[hole], body);
                }
                Stmt::Expr(expr, _) if let Some(('s', site)) = marker_of(&expr) => {
                    self.builder.append_lets(&self.instance.sites[site], body);
                }
                mut other => {
                    declares |= matches!(other, Stmt::Local(_));
                    self.visit_stmt_mut(&mut other);
                    body.push(other);
                }
            }
        }
        declares
    }

    fn append_value(&mut self, mut value: Expr, body: &mut Vec<Stmt>) -> bool {
        if let Some(('h', hole)) = marker_of(&value) {
            return self.builder.append(self.instance.holes[hole], body);
        }
        match value {
            Expr::Paren(inner) if inner.attrs.is_empty() => self.append_value(*inner.expr, body),
            Expr::Block(inner) if is_plain(&inner) => {
                crate::grow(|| self.append(inner.block.stmts, body))
            }
            _ => {
                self.visit_expr_mut(&mut value);
                push_value(value, body);
                false
            }
        }
    }

    fn expr(&mut self, expr: &mut Expr) {
        // The block around the scope of a closure, an arm or a guard is needed only to hold lets.
        if let Expr::Block(scope) = expr
            && is_plain(scope)
            && let [Stmt::Expr(first, _), Stmt::Expr(inner, None)] = &mut scope.block.stmts[..]
            && let Some(('s', site)) = marker_of(first)
            && self.instance.sites[site].is_empty()
        {
            *expr = mem::replace(inner, Expr::PLACEHOLDER);
        }
        match marker_of(expr) {
            Some(('h', hole)) => *expr = self.builder.expression(self.instance.holes[hole]),
            Some(('n', ty)) => *expr = with_suffix(argument_of(expr), self.instance.types[ty]),
            Some((letter, ty)) => {
                *expr = argument_of(expr);
                self.expr(expr);
                if letter == 'a' {
                    ascribe(expr, self.instance.types[ty]);
                }
            }
            None => visit_mut::visit_expr_mut(self, expr),
        }
    }

    fn macro_argument(&mut self, letter: char, inside: TokenTree, call: &mut Macro) {
        let TokenTree::Group(inside) = inside else {
            unreachable!("this marker is called on its argument")
        };
        let (instance, depth) = (self.instance, self.instance.template.depth);
        if letter == 'p' {
            let parse = || Pat::parse_multi_with_leading_vert.parse2(inside.stream());
            let mut pattern = parse_with_room(depth, parse);
            self.visit_pat_mut(&mut pattern);
            return pattern.to_tokens(&mut call.tokens);
        }
        self.builder.append_tokens(&mut call.tokens, |builder| {
            let mut argument = parse_with_room(depth, || syn::parse2(inside.stream()));
            let is_splice = matches!(marker_of(&argument), Some(('h', _)));
            Filler::new(builder, instance).visit_expr_mut(&mut argument);
            // A macro must not take spliced code for a named argument, or for a format string.
            let is_ambiguous = match &argument {
                Expr::Assign(_) => true,
                Expr::Lit(literal) => letter == 'u' && matches!(literal.lit, Lit::Str(_)),
                _ => false,
            };
            if is_splice && is_ambiguous {
                parenthesize(&mut argument);
            }
            argument
        });
    }
}

impl VisitMut for Filler<'_, '_> {
    fn visit_expr_mut(&mut self, expr: &mut Expr) {
        let instance = self.instance;
        (self.builder).nested(|builder| Filler::new(builder, instance).expr(expr));
    }

    fn visit_block_mut(&mut self, block: &mut Block) {
        let template = mem::take(&mut block.stmts);
        self.append(template, &mut block.stmts);
    }

    fn visit_local_mut(&mut self, local: &mut Local) {
        visit_mut::visit_local_mut(self, local);
        move_ascription_to_pattern(local);
        // The printers know every other rule of precedence, but not this one.
        if let Some(init) = local.init.as_mut().filter(|init| init.diverge.is_some())
            && let Expr::Binary(binary) = &*init.expr
            && matches!(binary.op, BinOp::And(_) | BinOp::Or(_))
        {
            parenthesize(&mut init.expr);
        }
    }

    fn visit_ident_mut(&mut self, name: &mut Ident) {
        let binding = match marker(name) {
            Some(('v', binder)) => self.instance.first_binder.plus(binder),
            Some(('h', hole)) => match self.builder.take(self.instance.holes[hole]) {
                Tree::Use(label) => label,
                _ => unreachable!("only a label fills the hole of a jump"),
            },
            _ => return,
        };
        *name = self.builder.names.get(binding);
    }

    fn visit_pat_mut(&mut self, pattern: &mut Pat) {
        if let Pat::Type(typed) = pattern
            && let syn::Type::Path(ty) = &*typed.ty
            && let Some(('t', ty)) = ty.path.get_ident().and_then(marker)
        {
            match nameable(self.instance.types[ty]) {
                Some(ty) => *typed.ty = ty,
                None => *pattern = (*typed.pat).clone(),
            }
        }
        crate::grow(|| visit_mut::visit_pat_mut(self, pattern));
    }

    fn visit_field_value_mut(&mut self, field: &mut syn::FieldValue) {
        visit_mut::visit_field_value_mut(self, field);
        if let (Member::Named(name), Expr::Path(value)) = (&field.member, &field.expr)
            && value.qself.is_none()
            && value.path.is_ident(name)
        {
            field.colon_token = None;
        }
    }

    fn visit_field_pat_mut(&mut self, field: &mut syn::FieldPat) {
        visit_mut::visit_field_pat_mut(self, field);
        if let (Member::Named(name), Pat::Ident(pattern)) = (&field.member, &*field.pat)
            && pattern.subpat.is_none()
            && pattern.ident == *name
        {
            field.colon_token = None;
        }
    }

    fn visit_macro_mut(&mut self, call: &mut Macro) {
        let mut tokens = mem::take(&mut call.tokens).into_iter();
        while let Some(token) = tokens.next() {
            if let TokenTree::Ident(name) = &token
                && let Some((letter, _)) = marker(name)
                && let Some(inside) = tokens.next()
            {
                self.macro_argument(letter, inside, call);
            } else {
                call.tokens.extend([token]);
            }
        }
    }

    fn visit_type_mut(&mut self, _: &mut syn::Type) {}
}

fn parenthesize(expr: &mut Expr) {
    *expr = Expr::Paren(syn::ExprParen {
        attrs: Vec::new(),
        paren_token: Default::default(),
        expr: Box::new(mem::replace(expr, Expr::PLACEHOLDER)),
    });
}

fn with_suffix(number: Expr, ty: &str) -> Expr {
    let digits = number.to_token_stream().to_string();
    let zero = if digits.ends_with('.') { "0" } else { "" };
    literal(&format!("{digits}{zero}{ty}"))
}

/// Tells `expr` its type, as far as that can be named. A cast would not guide inference.
fn ascribe(expr: &mut Expr, ty: &str) {
    if let Some(ty) = nameable(ty).filter(|_| ty != "()") {
        let mut call: syn::ExprCall = parse_quote!(core::convert::identity::<#ty>());
        call.args.push(mem::replace(expr, Expr::PLACEHOLDER));
        *expr = Expr::Call(call);
    }
}

/// Rewrites `let x = identity::<T>(value)` as `let x: T = value`.
pub(super) fn move_ascription_to_pattern(local: &mut Local) {
    if let (Pat::Ident(syn::PatIdent { by_ref: None, .. }), Some(init)) =
        (&local.pat, &mut local.init)
        && let Expr::Call(call) = &*init.expr
        && let Expr::Path(callee) = &*call.func
        && let segments = &callee.path.segments
        && (segments.iter().map(|segment| &segment.ident)).eq(["core", "convert", "identity"])
        && let syn::PathArguments::AngleBracketed(generics) = &segments[2].arguments
        && let Some(GenericArgument::Type(ty)) = generics.args.first()
    {
        let pattern = &local.pat;
        local.pat = Pat::Type(parse_quote!(#pattern: #ty));
        *init.expr = argument_of(&mut init.expr);
    }
}
