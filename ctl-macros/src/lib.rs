//! The procedural macros behind `ctl::generator!`, `ctl::iter!` and `ctl::stage::code!`.
//! Use them through `ctl`.

mod code;
mod generator;

use generator::Kind;
use proc_macro::TokenStream;

/// The back end of `ctl::generator!`.
#[proc_macro]
pub fn generator(input: TokenStream) -> TokenStream {
    generator::expand(input.into(), Kind::Stackful).into()
}

/// The back end of `ctl::iter!`.
#[proc_macro]
pub fn iter(input: TokenStream) -> TokenStream {
    generator::expand(input.into(), Kind::Stackless).into()
}

/// The back end of `ctl::stage::code!`.
#[proc_macro]
pub fn code(input: TokenStream) -> TokenStream {
    code::expand(input.into()).into()
}
