//! A continuation is thrown to once, inside its handler, and its result stays in the thrown scope.

use ctl::stage::{Code, code, reset0, shift0};

fn twice() -> Code<'static, u8> {
    reset0(|p| {
        shift0(p, |k| {
            let rest = k.throw(code!(1));
            code!(rest + #(k.throw(code!(2))))
        })
    })
}

fn stored() -> Code<'static, u8> {
    let mut kept = None;
    reset0(|p| {
        shift0(p, |k| {
            kept = Some(k);
            code!(0)
        })
    })
}

fn out_of_scope() -> Code<'static, u8> {
    reset0(|p| {
        shift0(p, |k| {
            let mut rest = code!(0);
            let _ = code!(|y: u8| #(rest = k.throw(y)));
            rest
        })
    })
}

fn main() {
    let _ = (twice(), stored(), out_of_scope());
}
