//! Were a point covariant, it could pass for one in an inner scope, and take that scope's variables.

use ctl::stage::{Code, Point, Prompt, code, genlet, reset0};

fn insert<'p: 'inner, 'inner>(at: impl Point<'p>, x: Code<'inner, u8>) -> Code<'inner, u8> {
    genlet(at, x)
}

fn narrow<'p: 'inner, 'inner>(p: Prompt<'p, '_, '_, u8>) -> impl Point<'inner> {
    p
}

fn main() {
    let _ = reset0(|p| insert(narrow(p), code!(1)));
}
