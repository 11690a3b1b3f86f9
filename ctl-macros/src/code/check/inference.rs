//! Spots the *open* expressions, whose type comes from their surroundings.
//!
//! Generated code has other surroundings than its quote had, so these get their type written out.
//! The test is by name, since a macro sees no types. A wrong yes costs a needless annotation, and
//! a wrong no may cost an error when the generated code is compiled.

use proc_macro2::{TokenStream, TokenTree};
use quote::ToTokens;
use syn::punctuated::Punctuated;
use syn::spanned::Spanned;
use syn::{Block, Expr, ExprCall, ExprMethodCall, ExprPath, Ident, Macro, Stmt, Token};

use super::{Checker, is_upper_case, spelling};
use crate::code::marker::Marker;
use crate::code::quotation::Inferred;

/// Methods and functions whose caller picks the result type, or a part of it.
const OPEN_FUNCTIONS: &[&str] = &[
    "cast",
    "channel",
    "collect",
    "empty",
    "from_iter",
    "into",
    "null",
    "null_mut",
    "parse",
    "partition",
    "product",
    "sum",
    "sync_channel",
    "transmute",
    "try_into",
    "unzip",
    "with_capacity",
    "with_hasher",
    "zeroed",
];
/// Traits whose functions return whatever implements them.
const OPEN_TRAITS: &[&str] = &["Default", "From", "FromStr", "Into", "TryFrom", "TryInto"];
/// Variants and structs whose fields leave a part of the type open.
const OPEN_CONSTRUCTORS: &[&str] = &[
    "Borrowed",
    "Break",
    "Continue",
    "Err",
    "None",
    "Ok",
    "Owned",
    "Pending",
    "PhantomData",
    "Unbounded",
];
const DIVERGING_MACROS: &[&str] = &["panic", "todo", "unimplemented", "unreachable"];

impl Checker {
    /// Marks the parts of an unchecked `expr` that leave its type open.
    ///
    /// The marks go inside whatever extends the life of a temporary, such as `&` and a tuple, since
    /// a call around that would end it. They go inside a place too, which a call would copy.
    pub(super) fn close(&mut self, expr: &mut Expr) {
        if !is_open(expr) {
            return;
        }
        let parts: Vec<&mut Expr> = match expr {
            Expr::Array(array) if !array.elems.is_empty() => vec![&mut array.elems[0]],
            Expr::Block(syn::ExprBlock { block, .. })
            | Expr::Unsafe(syn::ExprUnsafe { block, .. }) => Vec::from_iter(tail_mut(block)),
            Expr::Call(call) if is_constructor(&call.func) && !is_open(&call.func) => {
                call.args.iter_mut().collect()
            }
            Expr::Closure(closure) => vec![&mut closure.body],
            Expr::If(branch) => {
                let otherwise = branch.else_branch.as_mut().map(|(_, other)| &mut **other);
                (tail_mut(&mut branch.then_branch)
                    .into_iter()
                    .chain(otherwise))
                .collect()
            }
            Expr::Match(choice) => choice.arms.iter_mut().map(|arm| &mut *arm.body).collect(),
            Expr::Field(syn::ExprField { base: expr, .. })
            | Expr::Index(syn::ExprIndex { expr, .. })
            | Expr::Unary(syn::ExprUnary { expr, .. })
            | Expr::Paren(syn::ExprParen { expr, .. })
            | Expr::Reference(syn::ExprReference { expr, .. })
            | Expr::Repeat(syn::ExprRepeat { expr, .. }) => vec![expr],
            Expr::Struct(record) => record.fields.iter_mut().map(|it| &mut it.expr).collect(),
            Expr::Tuple(tuple) => tuple.elems.iter_mut().collect(),
            _ => return self.ascribe(expr),
        };
        parts.into_iter().for_each(|part| self.close(part));
    }

    /// The same for what a pattern matches, whose type may come from a splice in its scope.
    pub(super) fn close_scrutinee(&mut self, expr: &mut Expr) {
        if is_open_operand(expr) {
            self.close(expr);
        }
    }

    /// Marks `expr` to be told its inferred type.
    pub(super) fn ascribe(&mut self, expr: &mut Expr) {
        let index = self.infer(Inferred::Expression);
        Marker::Ascribe.wrap(index, expr.span(), expr);
    }
}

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
    match body.last_mut()? {
        Stmt::Expr(value, None) => inside(value),
        _ => None,
    }
}

fn tail_mut(block: &mut Block) -> Option<&mut Expr> {
    value_of(&mut block.stmts)
}

fn is_open(expr: &Expr) -> bool {
    evidence(expr) == Evidence::Partial
}

/// Whether `expr` is open, or visibly diverges.
pub fn lacks_type(expr: &Expr) -> bool {
    evidence(expr) != Evidence::Full
}

/// How much an expression shows of its type. Branches show as much as the best of them.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Evidence {
    /// It diverges.
    Nothing,
    Partial,
    Full,
}

fn evidence(expr: &Expr) -> Evidence {
    let is_open = match expr {
        Expr::Block(syn::ExprBlock { block, .. }) | Expr::Unsafe(syn::ExprUnsafe { block, .. }) => {
            return block_evidence(block);
        }
        Expr::Break(_) | Expr::Continue(_) | Expr::Return(_) => return Evidence::Nothing,
        Expr::If(branch) => {
            let otherwise = branch.else_branch.as_ref().map(|(_, it)| evidence(it));
            return block_evidence(&branch.then_branch).max(otherwise.unwrap_or(Evidence::Full));
        }
        Expr::Macro(call) => return macro_evidence(&call.mac),
        Expr::Match(choice) => {
            let arms = choice.arms.iter().map(|arm| evidence(&arm.body));
            return arms.max().unwrap_or(Evidence::Nothing);
        }
        Expr::Paren(inner) => return evidence(&inner.expr),

        Expr::Array(array) => array.elems.iter().all(is_open),
        Expr::Call(call) => is_open_call(call),
        Expr::Closure(closure) => {
            matches!(closure.output, syn::ReturnType::Default) && is_open(&closure.body)
        }
        Expr::Field(syn::ExprField { base: expr, .. })
        | Expr::Index(syn::ExprIndex { expr, .. })
        | Expr::Unary(syn::ExprUnary { expr, .. }) => is_open_operand(expr),
        Expr::MethodCall(call) => is_open_method_call(call),
        Expr::Path(path) => is_open_path(path),
        Expr::Range(range) => {
            let mut bounds = range.start.iter().chain(&range.end).peekable();
            bounds.peek().is_some() && bounds.all(|bound| is_open(bound))
        }
        Expr::Reference(syn::ExprReference { expr, .. })
        | Expr::Repeat(syn::ExprRepeat { expr, .. })
        | Expr::Try(syn::ExprTry { expr, .. }) => is_open(expr),
        Expr::Struct(record) => record.fields.iter().any(|field| is_open(&field.expr)),
        Expr::Tuple(tuple) => tuple.elems.iter().any(is_open),
        _ => false,
    };
    if is_open {
        Evidence::Partial
    } else {
        Evidence::Full
    }
}

fn block_evidence(block: &Block) -> Evidence {
    let last = match block.stmts.last() {
        Some(Stmt::Expr(value, None)) => return evidence(value),
        Some(Stmt::Expr(statement, Some(_))) => evidence(statement),
        _ => Evidence::Full,
    };
    match last {
        Evidence::Nothing => Evidence::Nothing,
        _ => Evidence::Full,
    }
}

fn macro_evidence(call: &Macro) -> Evidence {
    let Some(name) = call.path.segments.last().map(|last| &last.ident) else {
        return Evidence::Full;
    };
    let has_open_element = || {
        let list = call.parse_body_with(Punctuated::<Expr, Token![,]>::parse_terminated);
        let repeated = call.parse_body_with(Block::parse_within);
        list.is_ok_and(|list| list.iter().all(is_open))
            || matches!(repeated.as_deref(), Ok([Stmt::Expr(element, _), _]) if is_open(element))
    };
    if is_among(name, DIVERGING_MACROS) {
        Evidence::Nothing
    } else if name == "vec" && has_open_element() {
        Evidence::Partial
    } else {
        Evidence::Full
    }
}

fn is_open_call(call: &ExprCall) -> bool {
    let Expr::Path(callee) = &*call.func else {
        return is_open(&call.func);
    };
    let is_variable =
        (callee.path.get_ident()).is_some_and(|it| Marker::Splice.index(it).is_some());
    !is_variable
        && !is_spelled_out(callee)
        && (call.args.is_empty() || is_open_path(callee) || call.args.iter().any(is_open_operand))
}

fn is_open_path(path: &ExprPath) -> bool {
    let names = || path.path.segments.iter().map(|segment| &segment.ident);
    let ends_with = |known| names().next_back().is_some_and(|it| is_among(it, known));
    // A lone lower-case name is a variable.
    let is_function = path.path.segments.len() > 1 && ends_with(OPEN_FUNCTIONS);
    !is_spelled_out(path)
        && (is_function
            || ends_with(OPEN_CONSTRUCTORS)
            || names().any(|name| is_among(name, OPEN_TRAITS))
            || count_blanks(path.to_token_stream()) > 0)
}

/// Whether `path` says which type it belongs to, and leaves no `_` in it.
fn is_spelled_out(path: &ExprPath) -> bool {
    let mut segments = path.path.segments.iter();
    (path.qself.is_some() || segments.any(|it| it.ident == "String" || !it.arguments.is_none()))
        && count_blanks(path.to_token_stream()) == 0
}

fn is_open_method_call(call: &ExprMethodCall) -> bool {
    if let Some(types) = &call.turbofish {
        // The items settle the one blank of `collect::<Vec<_>>()`.
        let is_blank = |ty| matches!(ty, &syn::GenericArgument::Type(syn::Type::Infer(_)));
        return types.args.iter().any(is_blank) || count_blanks(types.to_token_stream()) > 1;
    }
    is_open_operand(&call.receiver)
        || is_among(&call.method, OPEN_FUNCTIONS)
        || call.args.iter().any(is_open_operand)
}

/// Like [`is_open`], but trusts a free function without arguments, such as `stdin()`. The use of an
/// operand mostly settles its type.
fn is_open_operand(expr: &Expr) -> bool {
    if let Expr::Call(call) = expr
        && let Expr::Path(callee) = &*call.func
        && call.args.is_empty()
        && (callee.path.segments.iter()).all(|it| !is_upper_case(&spelling(&it.ident)))
    {
        return is_open_path(callee);
    }
    is_open(expr)
}

fn is_constructor(callee: &Expr) -> bool {
    let is_upper = |last: &syn::PathSegment| is_upper_case(&spelling(&last.ident));
    matches!(callee, Expr::Path(path) if path.path.segments.last().is_some_and(is_upper))
}

/// How many `_` there are in a type or a path.
pub fn count_blanks(tokens: TokenStream) -> usize {
    let mut follows_tick = false;
    let count = |token: TokenTree| {
        let is_tick = matches!(&token, TokenTree::Punct(punct) if punct.as_char() == '\'');
        match (std::mem::replace(&mut follows_tick, is_tick), token) {
            (false, TokenTree::Ident(name)) => usize::from(name == "_"),
            (_, TokenTree::Group(group)) => count_blanks(group.stream()),
            _ => 0,
        }
    };
    tokens.into_iter().map(count).sum()
}

fn is_among(name: &Ident, names: &[&str]) -> bool {
    names.iter().any(|candidate| name == candidate)
}
