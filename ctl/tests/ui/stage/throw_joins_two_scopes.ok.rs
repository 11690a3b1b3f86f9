//! Throwing `z` alone generates the same code.

use ctl::stage::{code, reset0, shift0};

fn main() {
    let _ = code!(|a: &mut [u8]| #(reset0(|p| code!(for x in 3..8_usize {
        #({
            let z = shift0(p, |k| code!(let z: u8 = 7; #(k.throw(z))));
            code!(a[x] = z)
        })
    }))));
}
