//! Its variables can be kept inside it.

use ctl::stage::{code, genlet, reset0};

fn variable() {
    let _ = reset0(|p| {
        let kept = Some(genlet(p, code!(1)));
        kept.unwrap_or(code!(2))
    });
}

fn main() {
    variable();
}
