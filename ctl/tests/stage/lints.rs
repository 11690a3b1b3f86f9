//! The expansion of `code!` is clean in the strictest crate, and relies on no name in scope.

#![no_implicit_prelude]
#![forbid(unsafe_code)]
#![deny(warnings, let_underscore, nonstandard_style, rust_2018_idioms, unused)]
#![deny(
    single_use_lifetimes,
    trivial_casts,
    trivial_numeric_casts,
    unused_lifetimes
)]
#![deny(unused_qualifications, unused_results)]
#![deny(clippy::all, clippy::nursery, clippy::pedantic)]
#![deny(
    clippy::empty_loop,
    clippy::indexing_slicing,
    clippy::shadow_unrelated,
    clippy::unreachable
)]

use ::ctl::stage::{self as renamed, code as quoted};

#[test]
fn every_part_of_the_expansion_is_clean() {
    let step = 2_usize;
    let function = quoted!(|xs: &[u8], unused: u8| {
        let mut total = 0;
        let halve = |x: u8| x / 2;
        let found = 'search: loop {
            'each: for i in 0..xs.len() {
                #(renamed::reset0(|p| quoted!(match xs[i] {
                    0 => continue 'each,
                    x if x > u8::MAX / 2 => break 'search i * step,
                    x => total += #(renamed::genlet(p, quoted!(#halve(1)))) + x,
                })));
            }
            break 'search 0;
        };
        (::std::format!("{}", total), found)
    });
    let source = function.to_fn("f");
    ::std::assert!(source.contains("break 'search i * 2usize"), "{source}");
}
