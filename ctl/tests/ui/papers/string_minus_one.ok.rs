use ctl::atm::{reset, shift};

fn main() {
    let answer = reset(|t| {
        let (hole, t): (i32, _) = shift(t, |_| 5 * 2);
        (3 + hole, t)
    });
    assert_eq!(answer - 1, 9);
}
