//! What [`build`](super::build) tells [`settle`](super::settle) about an expression.
//!
//! syn's trees have no room for data of ours. So a note is written as a field of the expression,
//! with a number that no tuple reaches, and that number finds it in a list.

use proc_macro2::Span;
use syn::{Expr, ExprField, Member};

use super::syntax::take;
use crate::stage::node::{Prototype, Type};

const FIRST_NUMBER: u32 = 1 << 24;

/// Each string is the expression's type, as `std::any::type_name` gives it.
#[derive(Clone, Copy)]
pub(super) enum Note<'n> {
    /// Its type comes from its surroundings, as that of `None` does.
    Open(&'static str),
    /// It diverges, and so has no type of its own.
    Diverging(&'static str),
    /// A `const` block of `i32`, which is the type that it would default to.
    Integer,
    /// A macro that makes a number, and may be a place.
    Macro(&'static str),
    /// A closure that captures nothing, and so can have the `fn` type of its quote.
    Closure(&'static str),
    /// A function of a `letrec`. It has a type of its own until it is cast.
    Function(&'n Prototype),
    Lifted(&'static str),
    /// An index that is no `usize`.
    Index(&'static str),
    /// A place, under code that was inserted around it.
    Inserted(Type),
    /// The value of an inserted `let`, if it has a destructor or may lead to a place elsewhere.
    Bound(Type),
}

#[derive(Default)]
pub(super) struct Notes<'n>(Vec<Note<'n>>);

impl<'n> Notes<'n> {
    pub(super) fn attach(&mut self, expr: &mut Expr, note: Note<'n>) {
        let index = FIRST_NUMBER + u32::try_from(self.0.len()).expect("code fits in memory");
        self.0.push(note);
        *expr = Expr::Field(ExprField {
            attrs: Vec::new(),
            base: Box::new(take(expr)),
            dot_token: Default::default(),
            member: Member::Unnamed(syn::Index {
                index,
                span: Span::call_site(),
            }),
        });
    }

    /// The outermost note on `expr`, and what is under it.
    pub(super) fn peek<'e>(&self, expr: &'e Expr) -> Option<(Note<'n>, &'e Expr)> {
        let Expr::Field(ExprField {
            base,
            member: Member::Unnamed(number),
            ..
        }) = expr
        else {
            return None;
        };
        let index = number.index.checked_sub(FIRST_NUMBER)?;
        Some((*self.0.get(index as usize)?, base))
    }

    /// What is under all the notes on `expr`.
    pub(super) fn bare<'e>(&self, mut expr: &'e Expr) -> &'e Expr {
        while let Some((_, inner)) = self.peek(expr) {
            expr = inner;
        }
        expr
    }

    /// Takes the outermost note off `expr`, if it is one that `is_wanted`.
    pub(super) fn detach_if(
        &self,
        expr: &mut Expr,
        is_wanted: impl FnOnce(Note<'n>) -> bool,
    ) -> Option<Note<'n>> {
        let (note, _) = self.peek(expr).filter(|&(note, _)| is_wanted(note))?;
        if let Expr::Field(field) = take(expr) {
            *expr = *field.base;
        }
        Some(note)
    }

    pub(super) fn detach(&self, expr: &mut Expr) -> Option<Note<'n>> {
        self.detach_if(expr, |_| true)
    }
}
