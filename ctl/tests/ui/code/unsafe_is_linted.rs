//! A quote cannot smuggle `unsafe` into a crate that forbids it.

use ctl::stage::code;

#[forbid(unsafe_code)]
fn main() {
    let _ = code!(|xs: &[u8]| unsafe { *xs.get_unchecked(0) });
}
