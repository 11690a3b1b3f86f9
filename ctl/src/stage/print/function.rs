//! Turns code whose value is a function into a `fn` item.

use std::mem;

use proc_macro2::Ident;
use quote::quote;
use syn::{Expr, ItemFn, Pat, Stmt, parse_quote};

use super::names::Names;
use super::notes::{Note, Notes};
use super::syntax::{self, plain_block, pop_value, push_value};
use crate::stage::node::Prototype;

/// A private function that runs `body`, and then the function that `body` gives.
pub(super) fn item(
    name: &Ident,
    prototype: &Prototype,
    mut body: Vec<Stmt>,
    names: &mut Names,
    notes: &Notes<'_>,
) -> ItemFn {
    let patterns = apply(&mut body, prototype.parameters.len(), names, notes);
    let parameters = prototype.parameters.iter().map(|ty| format!("_: {ty}"));
    let (parameters, arrow) = (Vec::from_iter(parameters).join(", "), arrow(prototype));
    let mut item: ItemFn = syntax::parse(&format!("fn {name}({parameters}){arrow} {{}}"));
    for (parameter, pattern) in item.sig.inputs.iter_mut().zip(patterns) {
        if let syn::FnArg::Typed(typed) = parameter {
            *typed.pat = pattern;
        }
    }
    item.block.stmts = body;
    item
}

/// Casts the name of a `fn` item to a pointer.
pub(super) fn cast(function: &mut Expr, prototype: &Prototype) {
    let (parameters, arrow) = (prototype.parameters.join(", "), arrow(prototype));
    let pointer: syn::Type = syntax::parse(&format!("fn({parameters}){arrow}"));
    syntax::surround(function, quote!(_ as #pointer));
}

fn arrow(prototype: &Prototype) -> String {
    match &*prototype.result {
        "()" => String::new(),
        result => format!(" -> {result}"),
    }
}

/// Changes `body` from making a function to running it, and gives the parameters that it needs.
fn apply(body: &mut Vec<Stmt>, arity: usize, names: &mut Names, notes: &Notes<'_>) -> Vec<Pat> {
    let diverges = |value: &Expr| matches!(notes.peek(value), Some((Note::Diverging(_), _)));
    let mut function = match pop_value(body) {
        Some(function) if !diverges(&function) => function,
        nothing_to_call => {
            body.extend(nothing_to_call.map(|end| Stmt::Expr(end, None)));
            return vec![parse_quote!(_); arity];
        }
    };
    notes.detach_if(&mut function, |note| matches!(note, Note::Closure(_)));
    if let Expr::Closure(mut closure) = function {
        match plain_block(&mut closure.body) {
            Some(statements) => body.append(statements),
            None => push_value(*closure.body, body),
        }
        let untyped = |parameter| match parameter {
            Pat::Type(typed) => *typed.pat,
            other => other,
        };
        return mem::take(&mut closure.inputs)
            .into_iter()
            .map(untyped)
            .collect();
    }
    let parameters: Vec<Ident> = (0..arity).map(|_| names.numbered("t")).collect();
    let arguments = parameters.iter().cloned().map(syntax::variable);
    push_value(syntax::call(function, arguments), body);
    parameters.iter().map(|name| parse_quote!(#name)).collect()
}
