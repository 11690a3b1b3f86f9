//! A lifted value where a place is expected.
//!
//! Its expression makes it anew each time it runs. So a write into it would be lost, and is
//! refused. A look-up in it would cost as much as the whole table, and goes to static memory instead:
//!
//! | The table | becomes |
//! | --- | --- |
//! | is a constant | a borrow of it, which rustc makes `'static` |
//! | would be one, but for `Vec`s that are only indexed | the same, with slices for those |
//! | holds other `Vec`s or `String`s | a `static` that is built at the first look-up |

use std::mem;

use quote::quote;
use syn::{Expr, ExprMethodCall, GenericArgument, PathArguments, Type, parse_quote};

use super::places::{Access, Route};
use crate::stage::print::syntax::{self, surround, take};
use crate::stage::print::types;

/// Settles a lifted value whose type has this `description`.
pub(super) fn settle(value: &mut Expr, description: &str, route: Route) {
    if route.access != Access::Write {
        if let Some(levels) = route.indexed_levels {
            let ty = types::nameable(description).unwrap_or_else(|| parse_quote!(_));
            keep(value, &ty, levels);
        }
    // A type of the user's may lift a pointer.
    } else if !route.is_dereferenced || types::fully_nameable(description).is_some() {
        let reason = format!(
            "a quote writes into a lifted `{description}`, which is made anew at each use, so the \
             write would be lost: bind it first, with `let mut` in the quote or with `genlet_mut`"
        );
        syntax::refuse(value, &reason);
    }
}

/// Whether `call` only asks for the length of a table whose type has this `description`.
pub(super) fn is_measured(description: &str, call: &ExprMethodCall) -> bool {
    let table = description.trim_start_matches('&');
    (table.starts_with('[') || table.starts_with("alloc::vec::Vec<"))
        && (call.method == "len" || call.method == "is_empty")
        && call.args.is_empty()
}

/// Settles a table that [`is_measured`]. Otherwise `table[i % table.len()]` would still build it.
pub(super) fn keep_to_measure(table: &mut Expr, description: &str) {
    if let Some(ty) = types::fully_nameable(description) {
        keep(table, &ty, 1);
    }
}

/// Replaces a `table` of type `ty`, or the innermost borrow of one, by a borrow that lasts.
fn keep(table: &mut Expr, ty: &Type, levels: usize) {
    let Type::Reference(reference) = ty else {
        return borrow_for_good(table, ty, levels);
    };
    match (&mut *table, &*reference.elem) {
        (Expr::Reference(borrow), ty @ Type::Reference(_)) => keep(&mut borrow.expr, ty, levels),
        (Expr::Reference(borrow), ty) if !matches!(ty, Type::Slice(_)) => {
            *table = take(&mut borrow.expr);
            borrow_for_good(table, ty, levels);
        }
        // A slice is `&[a, b] as &[T]`, which lasts already unless its elements allocate.
        (Expr::Cast(cast), Type::Slice(slice)) if allocates(&slice.elem) => {
            if let Expr::Reference(borrow) = &mut *cast.expr
                && let Expr::Array(array) = &*borrow.expr
            {
                let (element, length) = (&slice.elem, array.elems.len());
                *table = take(&mut borrow.expr);
                borrow_for_good(table, &parse_quote!([#element; #length]), levels);
                surround(table, quote!(&_[..]));
            }
        }
        _ => {}
    }
}

fn borrow_for_good(table: &mut Expr, ty: &Type, levels: usize) {
    let sliced = with_slices(ty, levels);
    if allocates(&sliced) && can_be_static(ty) {
        return build_once(table, ty, levels);
    }
    make_slices(table, ty, levels);
    if !matches!(sliced, Type::Reference(_)) {
        surround(table, quote!(&_));
    }
}

fn build_once(table: &mut Expr, ty: &Type, levels: usize) {
    // An array shows the optimiser its length, but is built on the stack.
    if let (Expr::Call(vec), Some(element), 1..) = (&mut *table, element_of_vec(ty), levels)
        && let length @ 1..=1024 = vec.args.len()
    {
        *table = syntax::array(mem::take(&mut vec.args));
        build_once(table, &parse_quote!([#element; #length]), levels);
        return surround(table, quote!(&_[..]));
    }
    let lazy = quote!({
        static TABLE: std::sync::LazyLock<#ty> = std::sync::LazyLock::new(|| _);
        &*TABLE
    });
    surround(table, lazy);
}

/// `ty`, with a slice for each `Vec` in its outer `levels`.
fn with_slices(ty: &Type, levels: usize) -> Type {
    match (levels.checked_sub(1), ty, element_of_vec(ty)) {
        (Some(inner), _, Some(element)) => {
            let element = with_slices(element, inner);
            parse_quote!(&[#element])
        }
        (Some(inner), Type::Array(array), _) => {
            let (element, length) = (with_slices(&array.elem, inner), &array.len);
            parse_quote!([#element; #length])
        }
        _ => ty.clone(),
    }
}

/// Makes `value`, which is of type `ty`, one of type [`with_slices`].
fn make_slices(value: &mut Expr, ty: &Type, levels: usize) {
    match (levels.checked_sub(1), &mut *value, ty, element_of_vec(ty)) {
        // This is an opened `vec![..]`, or `Vec::new()`.
        (Some(inner), Expr::Call(vec), _, Some(element)) => {
            (vec.args.iter_mut()).for_each(|each| make_slices(each, element, inner));
            *value = types::slice(mem::take(&mut vec.args), &with_slices(ty, levels));
        }
        (Some(inner), Expr::Array(array), Type::Array(ty), _) => {
            (array.elems.iter_mut()).for_each(|each| make_slices(each, &ty.elem, inner));
        }
        _ => {}
    }
}

fn element_of_vec(ty: &Type) -> Option<&Type> {
    let Type::Path(path) = ty else { return None };
    let vec = path.path.segments.last().filter(|it| it.ident == "Vec")?;
    match &vec.arguments {
        PathArguments::AngleBracketed(types) => match types.args.first()? {
            GenericArgument::Type(element) => Some(element),
            _ => None,
        },
        _ => None,
    }
}

/// Whether a value of `ty` is no constant.
fn allocates(ty: &Type) -> bool {
    let words = types::words(ty);
    words.iter().any(|word| word == "String" || word == "Vec")
}

/// Whether a `static` can have the type `ty`, and keep all that a lifted value of it borrows.
fn can_be_static(ty: &Type) -> bool {
    let words = types::words(ty);
    let borrows = |pair: &[String]| pair[0] == "&" && pair[1] != "str";
    types::is_full(ty) && !words.windows(2).any(borrows)
}
