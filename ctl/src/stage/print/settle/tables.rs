//! A lifted value where a place is expected.
//!
//! Its expression makes it anew each time it runs. So a write into it would be lost, and is
//! refused. A look-up in it would cost as much as the whole table, and goes to static memory instead.

use std::mem;

use quote::quote;
use syn::{Expr, Type, parse_quote};

use super::places::{Access, Index, Route};
use crate::stage::print::syntax::{self, surround, take};
use crate::stage::print::{macros, types};

/// Settles a lifted value whose type has this `description`.
pub(super) fn settle(value: &mut Expr, description: &str, route: Route) {
    // A type of the user's may lift a pointer.
    let may_point_elsewhere =
        || route.is_dereferenced && types::fully_nameable(description).is_none();
    if route.access == Access::Write && !may_point_elsewhere() {
        let reason = format!(
            "a quote writes into a lifted `{description}`, which is made anew at each use, so the \
             write would be lost: bind it first, with `let mut` in the quote or with `genlet_mut`"
        );
        syntax::refuse(value, &reason);
    } else if let Some(index) = route.index.filter(|_| route.access != Access::Write) {
        let ty = types::nameable(description).unwrap_or_else(|| parse_quote!(_));
        keep(value, &ty, index);
    }
}

/// Replaces a `table` of type `ty`, or the innermost borrow of one, by a borrow that lasts.
fn keep(table: &mut Expr, ty: &Type, index: Index) {
    let Type::Reference(reference) = ty else {
        return borrow_for_good(table, ty, index);
    };
    let Expr::Reference(borrow) = table else {
        return;
    };
    match (&mut *borrow.expr, &*reference.elem) {
        (inner, ty @ Type::Reference(_)) => keep(inner, ty, index),
        // A slice is `&[a, b][..]`, which lasts already unless its elements allocate.
        (Expr::Index(whole), Type::Slice(slice)) => {
            if let Expr::Array(array) = &*whole.expr {
                let (element, length) = (&slice.elem, array.elems.len());
                borrow_for_good(&mut whole.expr, &parse_quote!([#element; #length]), index);
            }
        }
        (inner, ty) => {
            *table = take(inner);
            borrow_for_good(table, ty, index);
        }
    }
}

fn borrow_for_good(table: &mut Expr, ty: &Type, index: Index) {
    let can_be_a_slice = macros::callee(table).is_some_and(|call| call.path.is_ident("vec"))
        && matches!(ty, Type::Path(_))
        && index == Index::BuiltIn;
    let allocations = types::words(ty).iter().filter(|it| allocates(it)).count();
    // rustc puts a borrowed constant into static memory.
    let borrow = match table {
        Expr::Call(vec) if can_be_a_slice && (allocations == 1 || !is_built_once(ty)) => {
            *table = syntax::array(mem::take(&mut vec.args));
            quote!(&_[..])
        }
        _ if is_built_once(ty) => quote!({
            static TABLE: std::sync::LazyLock<#ty> = std::sync::LazyLock::new(|| _);
            &*TABLE
        }),
        _ => quote!(&_),
    };
    surround(table, borrow);
}

/// Whether a value of `ty` is no constant, and can be kept in a `static` once it has been built.
fn is_built_once(ty: &Type) -> bool {
    let words = types::words(ty);
    let borrows_a_temporary = |pair: &[String]| pair[0] == "&" && pair[1] != "str";
    words.iter().any(|word| allocates(word))
        && !words.iter().any(|word| word == "_")
        && !words.windows(2).any(borrows_a_temporary)
}

fn allocates(word: &str) -> bool {
    word == "String" || word == "Vec"
}
