//! A handler outlives the body's frames, which `throw` ends. It can neither borrow from them nor
//! use its own prompt.

use ctl::stage::{Code, code, reset0, shift0};

fn main() {
    let _: Code<usize> = reset0(|p| {
        let name = String::from("inside");
        shift0(p, |k| code!(#(k.throw(code!(1))) + #(name.len())))
    });
    let _: Code<usize> = reset0(|p| {
        shift0(p, move |k| {
            let _: Code<u8> = shift0(p, |_| code!(0));
            k.throw(code!(1))
        })
    });
}
