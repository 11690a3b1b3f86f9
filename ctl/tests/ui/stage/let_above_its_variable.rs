//! Oishi, section 2.4: a let that uses `i` cannot move above the loop that binds `i`.

use ctl::stage::{code, genlet, reset0};

fn main() {
    let _ = code!(|a: &mut [[usize; 10]]| #(reset0(|outer| code!(for i in 3..8 {
        #(reset0(|_inner| code!(for j in 1..10 {
            a[i][j] = #(genlet(outer, code!(i * 2)));
        })))
    }))));
}
