//! Helpers can be generic over both.

use ctl::stage::{Code, Data, Point, code, genlet, reset0};

fn bind<'p, D: Data>(at: impl Point<'p>, value: Code<'p, D>) -> Code<'p, D> {
    genlet(at, value)
}

fn main() {
    let _ = reset0(|p| bind(p, code!(1)));
}
