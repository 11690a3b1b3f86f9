//! Spots the expressions whose type comes from their surroundings.
//!
//! Generated code has other surroundings than its quote had, so these get their type written out.
//! The test is by name, since a macro sees no types. A wrong yes costs a needless annotation, and
//! a wrong no may cost an error when the generated code is compiled.

use syn::{Block, Expr, ExprCall, Stmt};

use crate::code::marker::{Marker, lone_name};

/// Methods whose caller picks the result type.
const OPEN_METHODS: &[&str] = &[
    "collect",
    "into",
    "parse",
    "partition",
    "product",
    "sum",
    "try_into",
    "unzip",
];
/// Methods whose result is as open as their receiver.
const TRANSPARENT_METHODS: &[&str] = &[
    "expect",
    "map_err",
    "ok",
    "unwrap",
    "unwrap_or",
    "unwrap_or_default",
    "unwrap_or_else",
];
/// Functions whose arguments leave part of the result type open.
const OPEN_FUNCTIONS: &[&str] = &["Err", "Ok", "from_iter", "with_capacity"];
/// Traits whose functions return whatever implements them.
const OPEN_TRAITS: &[&str] = &["From", "FromStr", "Into", "TryFrom", "TryInto"];

/// The expression that gives `body` its value, inside any plain blocks and parentheses.
pub fn value_of(body: &mut [Stmt]) -> Option<&mut Expr> {
    fn inside(expr: &mut Expr) -> Option<&mut Expr> {
        match expr {
            Expr::Block(syn::ExprBlock {
                label: None, block, ..
            }) => value_of(&mut block.stmts),
            Expr::Paren(inner) => inside(&mut inner.expr),
            _ => Some(expr),
        }
    }
    let last = body.last_mut()?;
    if let Stmt::Macro(call) = last
        && call.semi_token.is_none()
    {
        let (attrs, mac) = (call.attrs.clone(), call.mac.clone());
        *last = Stmt::Expr(Expr::Macro(syn::ExprMacro { attrs, mac }), None);
    }
    match last {
        Stmt::Expr(value, None) => inside(value),
        _ => None,
    }
}

pub fn needs_context(expr: &Expr) -> bool {
    match expr {
        Expr::Array(array) => array.elems.iter().all(needs_context),
        Expr::Block(inner) => value_needs_context(&inner.block),
        Expr::Call(call) => call_needs_context(call),
        Expr::Paren(syn::ExprParen { expr, .. })
        | Expr::Reference(syn::ExprReference { expr, .. })
        | Expr::Repeat(syn::ExprRepeat { expr, .. })
        | Expr::Try(syn::ExprTry { expr, .. }) => needs_context(expr),
        Expr::If(branch) => {
            value_needs_context(&branch.then_branch)
                && (branch.else_branch.iter()).all(|(_, otherwise)| needs_context(otherwise))
        }
        Expr::Macro(call) => call.mac.path.is_ident("vec") && call.mac.tokens.is_empty(),
        Expr::Match(choice) => choice.arms.iter().all(|arm| needs_context(&arm.body)),
        Expr::MethodCall(call) => {
            (call.turbofish.is_none() && is_among(&call.method, OPEN_METHODS))
                || (is_among(&call.method, TRANSPARENT_METHODS) && needs_context(&call.receiver))
        }
        Expr::Path(_) => lone_name(expr).is_some_and(|name| name == "None"),
        Expr::Tuple(tuple) => tuple.elems.iter().any(needs_context),
        _ => false,
    }
}

fn value_needs_context(block: &Block) -> bool {
    matches!(block.stmts.last(), Some(Stmt::Expr(value, None)) if needs_context(value))
}

fn call_needs_context(call: &ExprCall) -> bool {
    let Expr::Path(callee) = &*call.func else {
        return false;
    };
    let segments = || callee.path.segments.iter();
    let names_any = |names: &[&str]| segments().any(|segment| is_among(&segment.ident, names));
    let is_spelled_out = callee.qself.is_some()
        || names_any(&["String"])
        || segments().any(|segment| {
            !segment.arguments.is_none() || Marker::Splice.index(&segment.ident).is_some()
        });
    !is_spelled_out
        && (call.args.is_empty()
            || names_any(OPEN_FUNCTIONS)
            || names_any(OPEN_TRAITS)
            || (names_any(&["Some", "Box"]) && call.args.iter().any(needs_context)))
}

fn is_among(name: &syn::Ident, names: &[&str]) -> bool {
    names.iter().any(|candidate| name == candidate)
}
