//! It can move a `break` to a point inside the loop.

use ctl::stage::{code, genlet, reset0};

fn main() {
    let _ = reset0(|_outer| code!('search: loop {
        #(reset0(|inner| genlet(inner, code!(if true { break 'search }))))
    }));
}
