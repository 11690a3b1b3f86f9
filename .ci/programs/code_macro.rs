//! `code!`, with splices, binders, let-insertion and run-time compilation.

#![deny(clippy::pedantic, unused_qualifications, unused_results)]

use ctl::stage::{Code, code, genlet, reset0};

fn power(n: u32, x: Code<'_, i64>) -> Code<'_, i64> {
    if n == 0 {
        code!(1)
    } else {
        code!(#x * #(power(n - 1, x)))
    }
}

fn main() {
    let fifth = code!(|x: i64| #(power(5, x)));
    assert_eq!(fifth.compile().unwrap()(3), 243);

    let fill = code!(|a: &mut [usize], n: usize| #(reset0(|outer| code!(for i in 0..n {
        a[i] = i + #(genlet(outer, code!(n * 7)));
    }))));
    let text = fill.to_fn("fill");
    assert!(text.find("* 7").unwrap() < text.find("for ").unwrap());
    let mut cells = [0; 3];
    fill.compile().unwrap()(&mut cells, 3);
    assert_eq!(cells, [21, 22, 23]);
}
