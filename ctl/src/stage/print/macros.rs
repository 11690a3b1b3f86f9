//! Lets the passes see the arguments of a macro, where syn keeps only tokens.
//!
//! Between [`open`] and [`close`], `vec![a; n]` is the call `vec![__ctl_e0; __ctl_e0](a, n)`. The
//! letter of each marker says what the macro does with that argument:
//!
//! | Letter | The argument is |
//! | --- | --- |
//! | `e` | taken by value |
//! | `r` | borrowed |
//! | `w` | borrowed mutably |
//! | `u` | given to a macro that may do anything with it |
//! | `p` | a pattern, which the call holds as `let pattern = ()` |

use std::mem;

use proc_macro2::{TokenStream, TokenTree};
use quote::{ToTokens, quote};
use syn::parse::Parser;
use syn::{Expr, ExprCall, Macro, Pat, parse_quote};

use super::room::parse_with_room;
use super::syntax::{self, marker, take};

/// Moves the marked arguments of a template's macro, which nest `depth` deep, out into a call.
pub(super) fn open(expr: &mut Expr, depth: usize) {
    let Expr::Macro(call) = expr else { return };
    let (mut tokens, mut arguments) = (mem::take(&mut call.mac.tokens).into_iter(), Vec::new());
    while let Some(token) = tokens.next() {
        if let Some(letter) = letter(&token)
            && let Some(TokenTree::Group(inside)) = tokens.next()
        {
            arguments.push(parse_with_room(depth, || match letter {
                'p' => (Pat::parse_multi_with_leading_vert.parse2(inside.stream()))
                    .map(|pattern| syntax::test(pattern, parse_quote!(()))),
                _ => syn::parse2(inside.stream()),
            }));
        }
        call.mac.tokens.extend([token]);
    }
    if !arguments.is_empty() {
        *expr = syntax::call(take(expr), arguments);
    }
}

/// An opened `vec![..]`. It needs an element.
pub(super) fn vec(elements: Vec<Expr>) -> Expr {
    let mut call: syn::ExprMacro = parse_quote!(vec![]);
    let markers = elements.iter().map(|_| quote!(__ctl_e0));
    call.mac.tokens = quote!(#(#markers),*);
    syntax::call(Expr::Macro(call), elements)
}

/// The letter of each argument, if `call` is an opened macro.
pub(super) fn letters(call: &ExprCall) -> Option<Vec<char>> {
    let Expr::Macro(callee) = &*call.func else {
        return None;
    };
    let tokens = callee.mac.tokens.clone().into_iter();
    let letters: Vec<char> = tokens.filter_map(|token| letter(&token)).collect();
    (!letters.is_empty()).then_some(letters)
}

/// The macro that `expr` calls, opened or not.
pub(super) fn callee(expr: &Expr) -> Option<&Macro> {
    match expr {
        Expr::Macro(call) => Some(&call.mac),
        Expr::Call(call) if letters(call).is_some() => callee(&call.func),
        _ => None,
    }
}

/// Puts the arguments of an opened macro back as tokens, and gives the macro.
pub(super) fn close(call: &mut ExprCall) -> Expr {
    let mut arguments = mem::take(&mut call.args).into_iter();
    let mut fill = |token: TokenTree| -> TokenStream {
        match letter(&token).map(|letter| (letter, arguments.next())) {
            Some(('p', Some(Expr::Let(test)))) => test.pat.into_token_stream(),
            Some((_, argument)) => argument.into_token_stream(),
            None => token.into(),
        }
    };
    if let Expr::Macro(callee) = &mut *call.func {
        let tokens = mem::take(&mut callee.mac.tokens).into_iter();
        callee.mac.tokens = tokens.flat_map(&mut fill).collect();
    }
    take(&mut call.func)
}

fn letter(token: &TokenTree) -> Option<char> {
    match token {
        TokenTree::Ident(name) => Some(marker(name)?.0),
        _ => None,
    }
}
