//! Procedural macros whose output is type-checked when the macros themselves are compiled.

#![forbid(unsafe_code)]

mod glob;

use proc_macro::TokenStream;
use quote::ToTokens;
use staging::stage::{Code, Lift, arena, code, hoist};
use syn::punctuated::Punctuated;
use syn::{LitFloat, LitStr, Token, parse_macro_input};

/// A closure that evaluates the polynomial with these coefficients, lowest first.
///
/// ```
/// let parabola = polynomial::polynomial!(1.0, 0.0, -2.0);
/// assert_eq!(parabola(3.0), -17.0);
/// ```
#[proc_macro]
pub fn polynomial(input: TokenStream) -> TokenStream {
    let literals =
        parse_macro_input!(input with Punctuated::<LitFloat, Token![,]>::parse_terminated);
    let coefficients: syn::Result<Vec<f64>> = literals.iter().map(LitFloat::base10_parse).collect();
    // The compiler's process may expand many macros, so each frees its own code.
    let tokens = coefficients.map(|coefficients| {
        arena(|| {
            let terms = Vec::from_iter(coefficients.iter().map(Lift::lift));
            code!(|x: f64| #(estrin(&terms, x))).into_token_stream()
        })
    });
    tokens.unwrap_or_else(syn::Error::into_compile_error).into()
}

/// Estrin's scheme: pairs of terms are the coefficients of a polynomial in `x * x`.
fn estrin<'g>(terms: &[Code<'g, f64>], x: Code<'g, f64>) -> Code<'g, f64> {
    let join = |pair: &[Code<'g, f64>]| match *pair {
        [low, high] => code!(low + high * x),
        _ => pair[0],
    };
    match terms {
        [] => code!(0.0),
        [only] => *only,
        _ => estrin(
            &Vec::from_iter(terms.chunks(2).map(join)),
            hoist(code!(x * x)),
        ),
    }
}

/// A closure that gives the positions of the patterns that a name matches, or else a message. In a
/// pattern, `?` stands for one byte and `*` for any number.
///
/// ```
/// let classify = polynomial::glob!("*.rs", "*.md");
/// assert_eq!(classify("README.md"), Ok(vec![1]));
/// ```
#[proc_macro]
pub fn glob(input: TokenStream) -> TokenStream {
    let literals = parse_macro_input!(input with Punctuated::<LitStr, Token![,]>::parse_terminated);
    let patterns: Vec<String> = literals.iter().map(LitStr::value).collect();
    arena(|| glob::classifier(&patterns).into_token_stream()).into()
}
