//! The expansion itself has none.

use ctl::stage::code;

#[forbid(unsafe_code)]
fn main() {
    let _ = code!(|xs: &[u8]| xs[0]);
}
