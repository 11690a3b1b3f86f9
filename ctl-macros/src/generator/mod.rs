//! The expansions of `generator!` and `iter!`.

mod check;
mod form;
mod rewrite;
mod tokens;

use proc_macro2::{Span, TokenStream, TokenTree};
use quote::{quote, quote_spanned};
use syn::{Error, Result};

use form::{Form, Scope};
pub use rewrite::Kind;

/// Expands `$crate`, followed by what the user wrote.
pub fn expand(input: TokenStream, kind: Kind) -> TokenStream {
    let tokens = Vec::from_iter(input);
    let expansion = match &tokens[..] {
        [ctl, rest @ ..] => Form::parse(rest, kind).and_then(|form| emit(ctl, &form, kind)),
        [] => Err(Error::new(Span::call_site(), "use this through `ctl`")),
    };
    expansion.unwrap_or_else(Error::into_compile_error)
}

fn emit(ctl: &TokenTree, form: &Form<'_>, kind: Kind) -> Result<TokenStream> {
    let body = rewrite::rewrite(&form.body, kind)?;
    check::check(&body, kind, form.is_try)?;
    let is_block = form.is_try || form.scope.is_some();
    let body = if is_block { body } else { quote!({ #body }) };
    let body = with_ending(body, kind, form.is_try);
    let yielder = rewrite::yielder(Span::call_site());
    let pick =
        |plain: TokenStream, fallible: TokenStream| if form.is_try { fallible } else { plain };
    Ok(match (&form.scope, kind) {
        (
            Some(Scope {
                expression,
                move_keyword,
            }),
            _,
        ) => {
            let function = pick(quote!(Scope::generator), quote!(__macros::try_scoped));
            quote!(#ctl::#function(#(#expression)*, #move_keyword |#yielder| #body))
        }
        (None, Kind::Stackful) => {
            let function = pick(quote!(generator), quote!(try_generator));
            quote!(#ctl::to_borrow_use_iter_or_a_scope!(#function(move |#yielder| #body)))
        }
        (None, Kind::Stackless) => {
            let function = pick(quote!(iter), quote!(try_iter));
            // Clippy warns of a guard that blocks an executor, and there is none here.
            quote!(#ctl::__macros::#function(
                #[allow(clippy::await_holding_lock, clippy::await_holding_refcell_ref)]
                move |#yielder| async move #body
            ))
        }
    })
}

/// Makes `block` end as its form does, so that rustc blames the user's code for any other ending.
fn with_ending(block: TokenStream, kind: Kind, is_try: bool) -> TokenStream {
    // An `async` block takes its type from its first `return`.
    match (is_try, kind) {
        (false, Kind::Stackful) => block,
        (false, Kind::Stackless) => quote_spanned!(Span::mixed_site()=> {
            if false { return; }
            let (): () = #block;
        }),
        // The `if true` keeps the last line from being called unreachable.
        (true, _) => quote_spanned!(Span::mixed_site()=> {
            if false { return ::core::result::Result::Ok(()); }
            if true { let (): () = #block; }
            ::core::result::Result::Ok(())
        }),
    }
}
