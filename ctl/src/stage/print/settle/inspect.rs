//! What can be told of settled code by looking at it. syn's `VisitMut` is why these borrow mutably.

use std::collections::HashMap;

use proc_macro2::Ident;
use syn::ext::IdentExt;
use syn::visit_mut::{self, VisitMut};
use syn::{Expr, Pat, PatIdent, Stmt};

use crate::stage::print::names::Names;
use crate::stage::print::syntax::{Operator, base};

pub(super) fn is_place(expr: &mut Expr) -> bool {
    match expr {
        Expr::Paren(inner) => is_place(&mut inner.expr),
        Expr::Path(_) => true,
        _ => base(expr).is_some(),
    }
}

/// Whether `place` has neither an index nor a dereference, which no value can be moved out of.
pub(super) fn has_only_fields(mut place: &mut Expr) -> bool {
    while !matches!(place, Expr::Index(_) | Expr::Unary(_)) {
        match base(place) {
            Some(base) => place = base,
            None => return true,
        }
    }
    false
}

/// Whether any of the first `count` steps from `place` down to its root is an index that
/// [`makes_temporaries`].
pub(super) fn indices_make_temporaries(mut place: &mut Expr, count: usize) -> bool {
    for _ in 0..count {
        if let Expr::Index(index) = place
            && makes_temporaries(&mut index.index)
        {
            return true;
        }
        let Some(base) = base(place) else { break };
        place = base;
    }
    false
}

/// Whether `expr` may leave a temporary behind, which lasts to the end of its statement.
pub(super) fn makes_temporaries(expr: &mut Expr) -> bool {
    let borrowed = |operand: &mut Expr| {
        !(matches!(operand, Expr::Lit(_)) || is_place(operand)) || makes_temporaries(operand)
    };
    crate::grow(|| match expr {
        Expr::Block(_) | Expr::Closure(_) | Expr::If(_) => false,
        Expr::Infer(_) | Expr::Lit(_) | Expr::Path(_) => false,
        Expr::Struct(record) if record.rest.is_none() => {
            (record.fields.iter_mut()).any(|field| makes_temporaries(&mut field.expr))
        }
        Expr::Array(syn::ExprArray { elems, .. }) | Expr::Tuple(syn::ExprTuple { elems, .. }) => {
            elems.iter_mut().any(makes_temporaries)
        }
        Expr::Binary(binary) if Operator::of(binary) == Operator::Comparison => {
            borrowed(&mut binary.left) || borrowed(&mut binary.right)
        }
        Expr::Binary(binary) => {
            makes_temporaries(&mut binary.left) || makes_temporaries(&mut binary.right)
        }
        Expr::Call(call) => borrowed(&mut call.func) || call.args.iter_mut().any(makes_temporaries),
        Expr::MethodCall(call) => {
            borrowed(&mut call.receiver) || call.args.iter_mut().any(makes_temporaries)
        }
        Expr::Index(index) => borrowed(&mut index.expr) || makes_temporaries(&mut index.index),
        Expr::Range(range) => {
            (range.start.iter_mut().chain(&mut range.end)).any(|bound| makes_temporaries(bound))
        }
        Expr::Reference(borrow) => borrowed(&mut borrow.expr),
        Expr::Cast(syn::ExprCast { expr, .. }) | Expr::Paren(syn::ExprParen { expr, .. }) => {
            makes_temporaries(expr)
        }
        Expr::Unary(unary) if !matches!(unary.op, syn::UnOp::Deref(_)) => {
            makes_temporaries(&mut unary.expr)
        }
        _ => base(expr).is_none_or(borrowed),
    })
}

pub(super) fn is_upper_case(name: &Ident) -> bool {
    name.to_string().starts_with(char::is_uppercase)
}

/// Calls `f` on each variable that `pattern` binds.
pub(super) fn for_each_variable(pattern: &mut Pat, f: impl FnMut(&mut PatIdent)) {
    struct Variables<F>(F);
    impl<F: FnMut(&mut PatIdent)> VisitMut for Variables<F> {
        fn visit_pat_ident_mut(&mut self, variable: &mut PatIdent) {
            self.0(variable);
            visit_mut::visit_pat_ident_mut(self, variable);
        }

        fn visit_expr_mut(&mut self, _: &mut Expr) {}
    }
    Variables(f).visit_pat_mut(pattern);
}

/// Calls a function on each name of a variable, where it is bound and where it is used.
struct Occurrences<F>(F);

impl<F: FnMut(&mut Ident)> VisitMut for Occurrences<F> {
    fn visit_expr_mut(&mut self, expr: &mut Expr) {
        match expr {
            Expr::Path(path) if path.path.get_ident().is_some() => {
                self.0(&mut path.path.segments[0].ident);
            }
            _ => crate::grow(|| visit_mut::visit_expr_mut(self, expr)),
        }
    }

    fn visit_pat_ident_mut(&mut self, variable: &mut PatIdent) {
        self.0(&mut variable.ident);
        visit_mut::visit_pat_ident_mut(self, variable);
    }
}

pub(super) fn mentions(statements: &mut [Stmt], name: &Ident) -> bool {
    let mut is_found = false;
    let mut search = Occurrences(|other: &mut Ident| is_found |= other == name);
    (statements.iter_mut()).for_each(|statement| search.visit_stmt_mut(statement));
    is_found
}

/// Gives the variables that a handler wrote names that occur nowhere else, so that their scope can
/// grow past `place`.
pub(super) fn rename_apart(lets: &mut [Stmt], place: &mut Expr, names: &mut Names) {
    fn rename(renamed: &HashMap<Ident, Ident>) -> Occurrences<impl FnMut(&mut Ident)> {
        Occurrences(|name: &mut Ident| {
            renamed
                .get(name)
                .into_iter()
                .for_each(|it| name.clone_from(it))
        })
    }
    let mut renamed = HashMap::new();
    for statement in lets {
        if !renamed.is_empty() {
            rename(&renamed).visit_stmt_mut(statement);
        }
        let Stmt::Local(local) = statement else {
            continue;
        };
        for_each_variable(&mut local.pat, |PatIdent { ident, .. }| {
            if !names.is_inserted(ident) {
                let stem = format!("{}_", ident.unraw());
                let new = renamed.entry(ident.clone());
                *ident = new.or_insert_with(|| names.numbered(&stem)).clone();
            }
        });
    }
    if !renamed.is_empty() {
        rename(&renamed).visit_expr_mut(place);
    }
}
