//! The thesis throws code that uses both the loop's `x` and the handler's `z`. A lifetime below both
//! scopes would admit any other variable too.

use ctl::stage::{code, reset0, shift0};

fn main() {
    let _ = code!(|a: &mut [u8]| #(reset0(|p| code!(for x in 3..8_usize {
        #(shift0(p, move |k| code!(let z: u8 = 7; #(k.throw(code!(a[x] = z))))))
    }))));
}
