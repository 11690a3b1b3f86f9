//! Oishi, section 5.1.1: a let that is inserted above `x2` cannot bind `x2`.

use ctl::stage::{code, reset0, shift0};

fn main() {
    let _ = reset0(|_| code!(let x1: i32 = 1; #(reset0(|p| code!(let x2: i32 = 2; #(
        shift0(p, move |k| code!(let y = x2; #(k.throw(y))))
    ))))));
}
