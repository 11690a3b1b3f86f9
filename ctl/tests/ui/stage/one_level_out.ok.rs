//! It can bind `x1`.

use ctl::stage::{code, reset0, shift0};

fn main() {
    let _ = reset0(|_| code!(let x1: i32 = 1; #(reset0(|p| code!(let x2: i32 = 2; #(
        shift0(p, move |k| code!(let y = x1; #(k.throw(y))))
    ))))));
}
