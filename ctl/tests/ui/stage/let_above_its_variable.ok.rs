//! A let that uses `i` can stand between the loops.

use ctl::stage::{code, genlet, reset0};

fn main() {
    let _ = code!(|a: &mut [[usize; 10]]| #(reset0(|_outer| code!(for i in 3..8 {
        #(reset0(|inner| code!(for j in 1..10 {
            a[i][j] = #(genlet(inner, code!(i * 2)));
        })))
    }))));
}
