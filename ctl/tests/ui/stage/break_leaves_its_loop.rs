//! `genlet` cannot move a `break` out of its loop.

use ctl::stage::{code, genlet, reset0};

fn main() {
    let _ = reset0(|outer| code!('search: loop {
        #(reset0(|_inner| genlet(outer, code!(if true { break 'search }))))
    }));
}
