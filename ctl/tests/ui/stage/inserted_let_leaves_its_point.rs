//! Each `reset0` has a fresh `'p`, so neither its variables nor its prompt can leave it.

use ctl::stage::{code, genlet, reset0};

fn variable() {
    let mut kept = None;
    let _ = reset0(|p| {
        kept = Some(genlet(p, code!(1)));
        code!(2)
    });
}

fn prompt() {
    let mut kept = None;
    let _ = reset0(|p| {
        kept = Some(p);
        code!(2)
    });
}

fn main() {
    variable();
    prompt();
}
