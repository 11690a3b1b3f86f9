//! Small ways to make and take apart syn's trees, none of which recurses through spliced code.

use std::mem;

use proc_macro2::{Ident, TokenStream};
use quote::quote;
use syn::parse::Parse;
use syn::visit_mut::{self, VisitMut};
use syn::{Block, Expr, ExprBlock, Stmt, UnOp};

use super::room::{count_brackets, parse_with_room};

pub(super) fn parse<T: Parse>(source: &str) -> T {
    parse_with_room(count_brackets(source), || syn::parse_str(source))
}

pub(super) fn take(expr: &mut Expr) -> Expr {
    mem::replace(expr, Expr::PLACEHOLDER)
}

/// Replaces `expr` by `outer`, in which the expression `_` stands for it.
pub(super) fn surround(expr: &mut Expr, outer: TokenStream) {
    struct Blank(Option<Expr>);
    impl VisitMut for Blank {
        fn visit_expr_mut(&mut self, expr: &mut Expr) {
            match self.0.take_if(|_| matches!(expr, Expr::Infer(_))) {
                Some(inner) => *expr = inner,
                None => visit_mut::visit_expr_mut(self, expr),
            }
        }
    }
    let inner = mem::replace(expr, parse(&outer.to_string()));
    Blank(Some(inner)).visit_expr_mut(expr);
}

pub(super) fn parenthesize(expr: &mut Expr) {
    *expr = Expr::Paren(syn::ExprParen {
        attrs: Vec::new(),
        paren_token: Default::default(),
        expr: Box::new(take(expr)),
    });
}

/// Keeps `expr` from compiling, where no program would mean what was quoted.
pub(super) fn refuse(expr: &mut Expr, reason: &str) {
    surround(expr, quote!((core::compile_error!(#reason), _).1));
}

pub(super) fn variable(name: Ident) -> Expr {
    Expr::Path(syn::ExprPath {
        attrs: Vec::new(),
        qself: None,
        path: name.into(),
    })
}

/// The name, if `expr` is a path of one segment without generic arguments.
pub(super) fn lone_name(expr: &Expr) -> Option<&Ident> {
    match expr {
        Expr::Path(path) if path.qself.is_none() => path.path.get_ident(),
        _ => None,
    }
}

pub(super) fn call(callee: Expr, arguments: impl IntoIterator<Item = Expr>) -> Expr {
    Expr::Call(syn::ExprCall {
        attrs: Vec::new(),
        func: Box::new(callee),
        paren_token: Default::default(),
        args: arguments.into_iter().collect(),
    })
}

pub(super) fn array(elements: impl IntoIterator<Item = Expr>) -> Expr {
    Expr::Array(syn::ExprArray {
        attrs: Vec::new(),
        bracket_token: Default::default(),
        elems: elements.into_iter().collect(),
    })
}

/// `let pattern = value`, as in a condition.
pub(super) fn test(pattern: syn::Pat, value: Expr) -> Expr {
    Expr::Let(syn::ExprLet {
        attrs: Vec::new(),
        let_token: Default::default(),
        pat: Box::new(pattern),
        eq_token: Default::default(),
        expr: Box::new(value),
    })
}

pub(super) fn block(stmts: Vec<Stmt>) -> Expr {
    Expr::Block(ExprBlock {
        attrs: Vec::new(),
        label: None,
        block: Block {
            brace_token: Default::default(),
            stmts,
        },
    })
}

/// Replaces `expr` by a block that has it as its value, after `statements`.
pub(super) fn enclose(mut statements: Vec<Stmt>, expr: &mut Expr) {
    statements.push(Stmt::Expr(take(expr), None));
    *expr = block(statements);
}

/// The statements of `expr`, if it is a block that does nothing but group them.
pub(super) fn plain_block(expr: &mut Expr) -> Option<&mut Vec<Stmt>> {
    match expr {
        Expr::Block(inner) if inner.label.is_none() && inner.attrs.is_empty() => {
            Some(&mut inner.block.stmts)
        }
        _ => None,
    }
}

/// Takes the expression that gives `body` its value.
pub(super) fn pop_value(body: &mut Vec<Stmt>) -> Option<Expr> {
    match body.pop_if(|last| matches!(last, Stmt::Expr(_, None)))? {
        Stmt::Expr(value, _) => Some(value),
        _ => None,
    }
}

/// Ends `body` with `value`. A `()` goes without saying.
pub(super) fn push_value(value: Expr, body: &mut Vec<Stmt>) {
    if !matches!(&value, Expr::Tuple(tuple) if tuple.elems.is_empty()) {
        body.push(Stmt::Expr(value, None));
    }
}

/// What `expr` is a field, an element or a dereference of, or is in parentheses.
pub(super) fn base(expr: &mut Expr) -> Option<&mut Expr> {
    match expr {
        Expr::Field(field) => Some(&mut field.base),
        Expr::Index(index) => Some(&mut index.expr),
        Expr::Paren(inner) => Some(&mut inner.expr),
        Expr::Unary(unary) if matches!(unary.op, UnOp::Deref(_)) => Some(&mut unary.expr),
        _ => None,
    }
}

/// The kinds of binary operator, by what they do with their operands.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Operator {
    Arithmetic,
    /// It borrows both.
    Comparison,
    /// `&&` or `||`.
    Lazy,
    /// `+=` or its like.
    Assignment,
}

impl Operator {
    pub(super) fn of(binary: &syn::ExprBinary) -> Self {
        use syn::BinOp as Op;
        match binary.op {
            Op::Add(_) | Op::Sub(_) | Op::Mul(_) | Op::Div(_) | Op::Rem(_) => Self::Arithmetic,
            Op::BitAnd(_) | Op::BitOr(_) | Op::BitXor(_) | Op::Shl(_) | Op::Shr(_) => {
                Self::Arithmetic
            }
            Op::Eq(_) | Op::Ne(_) | Op::Lt(_) | Op::Le(_) | Op::Gt(_) | Op::Ge(_) => {
                Self::Comparison
            }
            Op::And(_) | Op::Or(_) => Self::Lazy,
            _ => Self::Assignment,
        }
    }
}

/// The letter and the index, if `name` is one of the markers that `code!` writes.
pub(super) fn marker(name: &Ident) -> Option<(char, usize)> {
    let name = name.to_string();
    let (letter, index) = name.strip_prefix("__ctl_")?.split_at_checked(1)?;
    Some((letter.parse().ok()?, index.parse().ok()?))
}
