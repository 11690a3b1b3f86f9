//! Replaces the markers in one copy of a template.
//!
//! `code!` writes a marker as `__ctl_`, a letter and an index. [`macros`] has those in macros.
//!
//! | Marker | Stands for |
//! | --- | --- |
//! | `h` | a hole: an expression, or the label of a jump |
//! | `v` | a variable or label, where it is bound |
//! | `s;` | a site: the start of a scope, where hoisted lets land |
//! | `s(..)` | a site just before what a `let` in a condition matches |
//! | `t`, `t<..>` | an inferred type as the annotation of a pattern, and the one that was written |
//! | `n(..)` | a number, which gets an inferred type as its suffix |
//! | `a(..)` | an expression, which must be told an inferred type |
//! | `i(..)` | an index, of an inferred type |
//! | `m(..)` | a hole that may be written into, even if a lifted value fills it |
//! | `f(..)` | the closure that is the quote's value; its index is 1 if its result needs a type |

use std::mem;

use proc_macro2::Ident;
use quote::ToTokens;
use syn::visit_mut::{self, VisitMut};
use syn::{BinOp, Block, Expr, GenericArgument, Lit, Pat, PathArguments, Stmt};

use super::{Body, Builder, literal};
use crate::stage::print::notes::Note;
use crate::stage::print::resolve::{Instance, Shape};
use crate::stage::print::syntax::{self, block, marker, plain_block, push_value, take};
use crate::stage::print::{macros, types};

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

/// Replaces the call of a marker by its argument.
fn unmark(expr: &mut Expr) {
    match expr {
        Expr::Call(call) => *expr = take(&mut call.args[0]),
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
            [
                only @ (Stmt::Expr(_, None)
                | Stmt::Macro(syn::StmtMacro {
                    semi_token: None, ..
                })),
            ] => expression_of(only).map_or(Expr::PLACEHOLDER, |(only, _)| take(only)),
            _ => block(template),
        };
        self.expr(&mut whole);
        whole
    }

    /// Ends `body` with `template`.
    pub(super) fn append(&mut self, template: Vec<Stmt>, body: &mut Body) {
        let count = template.len();
        for (position, mut statement) in template.into_iter().enumerate() {
            let is_last = position + 1 == count;
            let expression = expression_of(&mut statement);
            let mark = expression.as_ref().and_then(|(expr, _)| marker_of(expr));
            let (holes, builder) = (&self.instance.holes, &mut *self.builder);
            match (expression, mark) {
                (Some((value, false)), _) if is_last => self.append_value(take(value), body),
                (_, Some(('h', hole))) if is_last => {
                    builder.append_last_statement(holes[hole], body)
                }
                (_, Some(('h', hole))) => builder.append_statement(holes[hole], body),
                (_, Some(('s', site))) => builder.append_lets(&self.instance.sites[site], body),
                _ => {
                    self.visit_stmt_mut(&mut statement);
                    body.push(statement);
                }
            }
        }
    }

    fn append_value(&mut self, mut value: Expr, body: &mut Body) {
        if let Some(('h', hole)) = marker_of(&value) {
            return self.builder.append(self.instance.holes[hole], body);
        }
        if let Some(statements) = plain_block(&mut value) {
            return crate::grow(|| self.append(mem::take(statements), body));
        }
        match value {
            Expr::Paren(inner) if inner.attrs.is_empty() => self.append_value(*inner.expr, body),
            _ => {
                self.visit_expr_mut(&mut value);
                push_value(value, &mut body.statements);
            }
        }
    }

    fn expr(&mut self, expr: &mut Expr) {
        // The block around the scope of a closure, an arm or a guard is needed only to hold lets.
        if let Some([Stmt::Expr(first, _), Stmt::Expr(inner, None)]) =
            plain_block(expr).map(Vec::as_mut_slice)
            && let Some(('s', site)) = marker_of(first)
            && self.instance.sites[site].is_empty()
        {
            *expr = take(inner);
        }
        match marker_of(expr) {
            Some(('h', hole)) => *expr = self.builder.expression(self.instance.holes[hole]),
            Some((letter, index)) => {
                unmark(expr);
                self.expr(expr);
                self.marked(letter, index, expr);
            }
            None => match expr {
                Expr::Macro(_) => self.macro_call(expr),
                Expr::Let(_) => *expr = self.condition(None, take(expr)),
                Expr::Binary(both) if matches!(*both.right, Expr::Let(_)) => {
                    self.visit_expr_mut(&mut both.left);
                    *expr = self.condition(Some(take(&mut both.left)), take(&mut both.right));
                }
                _ => visit_mut::visit_expr_mut(self, expr),
            },
        }
    }

    /// Does what a marker asks for to its argument, which has been filled.
    fn marked(&mut self, letter: char, index: usize, expr: &mut Expr) {
        let notes = &mut self.builder.notes;
        let ty = || self.instance.quoted.types[index];
        match (letter, &mut *expr) {
            ('n', _) => {
                let digits = expr.to_token_stream().to_string();
                let zero = if digits.ends_with('.') { "0" } else { "" };
                *expr = literal(&format!("{digits}{zero}{}", ty()));
            }
            ('a', Expr::Cast(cast)) => {
                let known = match *cast.ty {
                    syn::Type::Infer(_) => types::nameable(ty()),
                    _ => types::fully_nameable(ty()),
                };
                known.into_iter().for_each(|known| *cast.ty = known);
            }
            ('a', Expr::Const(_)) if ty() == "i32" => notes.attach(expr, Note::Integer),
            // From inside, since a constant may be repeated in an array or borrowed for good. But
            // there a call would end the life of a temporary that the constant borrows.
            ('a', Expr::Const(constant)) => match constant.block.stmts.last_mut() {
                Some(Stmt::Expr(value, None))
                    if !ty().contains(['&', '*'])
                        || matches!(value, Expr::Call(_) | Expr::Path(_)) =>
                {
                    notes.attach(value, Note::Open(ty()));
                }
                _ => notes.attach(expr, Note::Open(ty())),
            },
            ('a', _) => notes.attach(expr, Note::Open(ty())),
            ('i', _) if ty() != "usize" => notes.attach(expr, Note::Index(ty())),
            ('m', _) => drop(notes.detach_if(expr, |note| matches!(note, Note::Lifted(_)))),
            ('f', Expr::Closure(closure)) if index == 1 => {
                types::ascribe_result(closure, types::result_of(self.instance.ty));
            }
            _ => {}
        }
    }

    /// `earlier && test`, where `test` is a `let`. What is hoisted to just before it joins the
    /// chain, since a block would turn a place that it matches into a copy.
    fn condition(&mut self, earlier: Option<Expr>, mut test: Expr) -> Expr {
        let mut links = Vec::from_iter(earlier);
        if let Expr::Let(test) = &mut test {
            if let Some(('s', site)) = marker_of(&test.expr) {
                unmark(&mut test.expr);
                for &hoisted in &self.instance.sites[site] {
                    let (pattern, value) = self.builder.binding(hoisted);
                    links.push(syntax::test(pattern, value));
                }
            }
            visit_mut::visit_expr_let_mut(self, test);
        }
        let and = |left, right| {
            Expr::Binary(syn::ExprBinary {
                attrs: Vec::new(),
                left: Box::new(left),
                op: BinOp::And(Default::default()),
                right: Box::new(right),
            })
        };
        match links.into_iter().reduce(and) {
            Some(earlier) => and(earlier, test),
            None => test,
        }
    }

    fn macro_call(&mut self, expr: &mut Expr) {
        macros::open(expr, self.instance.quoted.template.depth);
        let Expr::Call(call) = expr else { return };
        let letters = macros::letters(call).unwrap_or_default();
        for (argument, letter) in call.args.iter_mut().zip(letters) {
            let is_splice = matches!(marker_of(argument), Some(('h', _)));
            self.visit_expr_mut(argument);
            // A macro must not take spliced code for a named argument, or for a format string.
            let is_ambiguous = match self.builder.notes.bare(argument) {
                Expr::Assign(_) => true,
                Expr::Lit(literal) => letter == 'u' && matches!(literal.lit, Lit::Str(_)),
                _ => false,
            };
            if is_splice && is_ambiguous {
                syntax::parenthesize(argument);
            }
        }
    }
}

/// The expression that `statement` runs, and whether a semicolon follows it.
fn expression_of(statement: &mut Stmt) -> Option<(&mut Expr, bool)> {
    if let Stmt::Macro(call) = statement {
        let (attrs, mac) = (mem::take(&mut call.attrs), call.mac.clone());
        *statement = Stmt::Expr(Expr::Macro(syn::ExprMacro { attrs, mac }), call.semi_token);
    }
    match statement {
        Stmt::Expr(expr, semicolon) => Some((expr, semicolon.is_some())),
        _ => None,
    }
}

impl VisitMut for Filler<'_, '_> {
    fn visit_expr_mut(&mut self, expr: &mut Expr) {
        crate::grow(|| self.expr(expr));
    }

    fn visit_block_mut(&mut self, block: &mut Block) {
        let mut body = Body::default();
        self.append(mem::take(&mut block.stmts), &mut body);
        block.stmts = body.statements;
    }

    // A constant is generated as written.
    fn visit_expr_const_mut(&mut self, _: &mut syn::ExprConst) {}
    fn visit_type_mut(&mut self, _: &mut syn::Type) {}

    fn visit_ident_mut(&mut self, name: &mut Ident) {
        let binding = match marker(name) {
            Some(('v', binder)) => self.instance.first_binder.plus(binder),
            Some(('h', hole)) => match self.builder.take(self.instance.holes[hole]) {
                Shape::Use(label) => label,
                _ => unreachable!("only a label fills the hole of a jump"),
            },
            _ => return,
        };
        *name = self.builder.names.get(binding);
    }

    fn visit_pat_mut(&mut self, pattern: &mut Pat) {
        if let Pat::Type(typed) = pattern
            && let syn::Type::Path(ty) = &*typed.ty
            && let Some(annotation) = ty.path.segments.first()
            && let Some(('t', index)) = marker(&annotation.ident)
        {
            let inferred = self.instance.quoted.types[index];
            let known = match &annotation.arguments {
                PathArguments::AngleBracketed(written) => match &written.args[0] {
                    GenericArgument::Type(written) => {
                        types::fully_nameable(inferred).or_else(|| Some(written.clone()))
                    }
                    _ => unreachable!("this marker holds a type"),
                },
                _ => types::nameable(inferred),
            };
            match known {
                Some(ty) => *typed.ty = ty,
                None => *pattern = (*typed.pat).clone(),
            }
        }
        crate::grow(|| visit_mut::visit_pat_mut(self, pattern));
    }
}
