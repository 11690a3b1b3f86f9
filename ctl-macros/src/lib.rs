//! The procedural macros behind `ctl::generator!` and `ctl::stage::code!`. Use them through `ctl`.

mod generator;

use proc_macro::TokenStream;

/// The back end of `ctl::generator!`.
#[proc_macro]
pub fn generator(input: TokenStream) -> TokenStream {
    generator::expand(input.into()).into()
}
