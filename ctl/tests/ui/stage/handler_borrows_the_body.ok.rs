//! A handler can borrow what lies outside the `reset0`.

use ctl::stage::{Code, code, reset0, shift0};

fn main() {
    let name = String::from("outside");
    let _: Code<usize> = reset0(|p| {
        shift0(p, |k| code!(#(k.throw(code!(1))) + #(name.len())))
    });
}
