//! Each may use what is bound outside.

use ctl::stage::{Code, code, genlet_mut, reset0};

fn main() {
    let _ = code!(|n: u8| #(reset0(|p| code!(for i in 0..n {
        #(genlet_mut(p, n)) += i;
    }))));
    let mut all: Code<'static, Vec<u8>> = code!(vec![]);
    let _ = code!(|x: u8| #({
        all = [code!(1)].into_iter().collect();
        x
    }));
    assert!(!all.to_string().is_empty());
}
