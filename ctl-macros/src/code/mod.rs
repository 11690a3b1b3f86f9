//! The expansion of `code!`, in three steps.
//!
//! 1. [`parse`] sets the splices aside, and reads what is left as Rust.
//! 2. [`check`] finds the binders and their scopes, refuses what cannot be quoted, and turns the
//!    quote into a template with [markers](marker) wherever something is decided later.
//! 3. [`emit`] writes the template as text, the code that fills its holes, and a [`phantom`] copy
//!    of the quote that rustc type-checks and nothing runs.

mod check;
mod emit;
mod format;
mod marker;
mod mentions;
mod nesting;
mod parse;
mod phantom;
mod quotation;
#[cfg(test)]
mod tests;

use proc_macro2::{TokenStream, TokenTree};
use quote::quote;

/// Expands `input`, which is the path of the `ctl` crate as one token, and then the quote.
pub fn expand(input: TokenStream) -> TokenStream {
    let mut input = input.into_iter();
    let Some(ctl) = input.next() else {
        return quote!(::core::compile_error!("call this as `ctl::stage::code!`"));
    };
    try_expand(&ctl, input.collect()).unwrap_or_else(|error| {
        let errors = error.into_compile_error();
        quote!({ #errors })
    })
}

fn try_expand(ctl: &TokenTree, input: TokenStream) -> syn::Result<TokenStream> {
    let quotation = check::check(parse::parse(input)?)?;
    Ok(emit::emit(ctl, &quotation))
}
