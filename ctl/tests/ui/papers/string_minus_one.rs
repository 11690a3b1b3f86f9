// Asai's tutorial, 2.5: the handler's value must suit what lies outside the `reset`.

use ctl::atm::{reset, shift};

fn main() {
    let answer = reset(|t| {
        let (hole, t): (i32, _) = shift(t, |_| "hello");
        (3 + hole, t)
    });
    assert_eq!(answer - 1, 9);
}
