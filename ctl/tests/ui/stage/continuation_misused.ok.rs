//! Its result can be spliced twice.

use ctl::stage::{Code, code, reset0, shift0};

fn twice() -> Code<'static, u8> {
    reset0(|p| {
        shift0(p, |k| {
            let rest = k.throw(code!(1));
            code!(rest + rest)
        })
    })
}

fn main() {
    let _ = twice();
}
