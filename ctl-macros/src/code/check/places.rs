//! What a quote does with the holes that stand for places.

use syn::{BinOp, Expr, Stmt, UnOp};

use super::Checker;
use super::macros::is_unknown;
use crate::code::marker::Marker;
use crate::code::quotation::{Assignment, Inferred, Source, Value};

impl Checker {
    /// Marks the holes that the checked left side of an assignment overwrites.
    pub(super) fn note_assignment(&mut self, target: &Expr, how: Assignment) {
        let parts: Vec<&Expr> = match target {
            Expr::Paren(inner) => vec![&inner.expr],
            Expr::Tuple(tuple) => tuple.elems.iter().collect(),
            Expr::Array(array) => array.elems.iter().collect(),
            Expr::Call(tuple) => tuple.args.iter().collect(),
            Expr::Struct(record) => record.fields.iter().map(|field| &field.expr).collect(),
            _ => Vec::new(),
        };
        if let Some(hole) = Marker::Hole.index_of(target) {
            self.found.holes[hole].assignment = Some(how);
        }
        for part in parts {
            self.note_assignment(part, how);
        }
    }

    /// Marks the checked operand of `&mut`, if it splices a value that has no name. To write into
    /// that loses nothing, even if it is lifted.
    pub(super) fn note_scratch(&self, operand: &mut Expr) {
        if let Some(hole) = Marker::Hole.index_of(operand)
            && let Source::Expr(splice) = &self.found.holes[hole].source
            && syn::parse2(splice.stream()).is_ok_and(|value: Expr| root(&value).is_none())
        {
            Marker::Scratch.wrap(0, splice.span(), operand);
        }
    }

    /// Marks a checked index, if it may look into a lifted table. Its type decides how that is kept.
    pub(super) fn note_index(&mut self, index: &mut syn::ExprIndex) {
        let hole = root(&index.expr).and_then(|root| Marker::Hole.index_of(root));
        let is_own = |at: usize| {
            let hole = &self.found.holes[at];
            matches!(hole.source, Source::Name(_)) && !hole.binders.is_empty()
        };
        if hole.is_some_and(|hole| !is_own(hole)) {
            let span = index.bracket_token.span.join();
            Marker::Index.wrap(self.infer(Inferred::Expression), span, &mut index.index);
        }
    }
}

/// What kind of expression a checked quote is.
pub fn value(body: &[Stmt]) -> Value {
    let [Stmt::Expr(only, None)] = body else {
        return Value::Other;
    };
    let mut only = only;
    while let Expr::Paren(inner) = only {
        only = &inner.expr;
    }
    match (Marker::Hole.index_of(only), only) {
        (Some(hole), _) => Value::Hole(hole),
        (_, Expr::Macro(call)) if is_unknown(&call.mac) => Value::Place,
        _ if root(only).is_some() => Value::Place,
        _ => Value::Other,
    }
}

/// If `expr` is a place, what its fields, indices and dereferences start from.
fn root(expr: &Expr) -> Option<&Expr> {
    let base = match expr {
        Expr::Path(_) => return Some(expr),
        Expr::Group(inner) => return root(&inner.expr),
        Expr::Paren(inner) => return root(&inner.expr),
        Expr::Field(field) => &field.base,
        Expr::Index(index) => &index.expr,
        Expr::Unary(unary) if matches!(unary.op, UnOp::Deref(_)) => &unary.expr,
        _ => return None,
    };
    root(base).or(Some(base))
}

pub fn is_compound_assignment(operator: BinOp) -> bool {
    matches!(
        operator,
        BinOp::AddAssign(_)
            | BinOp::SubAssign(_)
            | BinOp::MulAssign(_)
            | BinOp::DivAssign(_)
            | BinOp::RemAssign(_)
            | BinOp::BitXorAssign(_)
            | BinOp::BitAndAssign(_)
            | BinOp::BitOrAssign(_)
            | BinOp::ShlAssign(_)
            | BinOp::ShrAssign(_)
    )
}
