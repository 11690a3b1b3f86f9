//! `genlet_mut` is held to the same scopes as `genlet`, and `collect` to those of its pieces.

use ctl::stage::{Code, code, genlet_mut, reset0};

fn main() {
    let _ = code!(|n: u8| #(reset0(|p| code!(for i in 0..n {
        #(genlet_mut(p, i)) += i;
    }))));
    let mut all: Code<'static, Vec<u8>> = code!(vec![]);
    let _ = code!(|x: u8| #({
        all = [x].into_iter().collect();
        x
    }));
    assert!(!all.to_string().is_empty());
}
