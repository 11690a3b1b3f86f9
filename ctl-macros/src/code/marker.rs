//! The reserved names that stand in a template for what is decided later.
//!
//! `ctl::stage` reads the same names back when it prints: keep the two in step.

use proc_macro2::{Ident, Span};
use syn::Expr;

/// No name in a quote may start with this.
pub const PREFIX: &str = "__ctl_";

/// A marker is written as the prefix, a letter for its kind, and an index.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Marker {
    /// A splice that has been parsed and not yet checked. None is left in a template.
    Splice = b'q' as isize,
    /// An expression or label to be filled in.
    Hole = b'h' as isize,
    /// A variable or label, where it is bound.
    Binder = b'v' as isize,
    /// The start of a scope, where hoisted lets land. It is a statement, or is called on what a
    /// `let` in a condition matches.
    Site = b's' as isize,
    /// A type that rustc infers. Its argument, if any, is the type that was written.
    Type = b't' as isize,
    /// Called on a number, which gets an inferred type as its suffix.
    Number = b'n' as isize,
    /// Called on an expression that needs to be told an inferred type.
    Ascribe = b'a' as isize,
    /// Called on an index, whose inferred type the printer wants to know.
    Index = b'i' as isize,
    /// Called on a hole that may be written into, even if a lifted value fills it.
    Scratch = b'm' as isize,
    /// Called on the closure that is the quote's value. Its index is 1 if the result needs a type.
    Function = b'f' as isize,
    /// Called on an argument that a macro takes by value.
    Moved = b'e' as isize,
    /// Called on an argument that a macro borrows.
    Read = b'r' as isize,
    /// Called on an argument that a macro borrows mutably.
    Written = b'w' as isize,
    /// Called on an argument of a macro that may do anything with it.
    Unknown = b'u' as isize,
    /// Called on a pattern among a macro's arguments.
    Pattern = b'p' as isize,
}

impl Marker {
    pub fn ident(self, index: usize, span: Span) -> Ident {
        Ident::new(&format!("{PREFIX}{}{index}", self as u8 as char), span)
    }

    /// The index of `ident`, if it is a marker of this kind.
    pub fn index(self, ident: &Ident) -> Option<usize> {
        let name = ident.to_string();
        let index = name.strip_prefix(PREFIX)?.strip_prefix(self as u8 as char);
        index?.parse().ok()
    }

    pub fn expr(self, index: usize, span: Span) -> Expr {
        Expr::Path(syn::ExprPath {
            attrs: Vec::new(),
            qself: None,
            path: self.ident(index, span).into(),
        })
    }

    /// The index of `expr`, if it is a marker of this kind.
    pub fn index_of(self, expr: &Expr) -> Option<usize> {
        self.index(lone_name(expr)?)
    }

    /// Replaces `expr` by a call of this marker on it.
    pub fn wrap(self, index: usize, span: Span, expr: &mut Expr) {
        *expr = Expr::Call(syn::ExprCall {
            attrs: Vec::new(),
            func: Box::new(self.expr(index, span)),
            paren_token: syn::token::Paren(span),
            args: [take(expr)].into_iter().collect(),
        });
    }

    /// The index and the argument, if `expr` is a call of a marker of this kind.
    pub fn wrapped(self, expr: &mut Expr) -> Option<(usize, &mut Expr)> {
        let Expr::Call(call) = expr else { return None };
        Some((self.index_of(&call.func)?, call.args.first_mut()?))
    }
}

/// The name, if `expr` is a path of one segment without generic arguments.
pub fn lone_name(expr: &Expr) -> Option<&Ident> {
    match expr {
        Expr::Path(path) if path.qself.is_none() => path.path.get_ident(),
        _ => None,
    }
}

pub fn take(expr: &mut Expr) -> Expr {
    std::mem::replace(expr, Expr::PLACEHOLDER)
}
