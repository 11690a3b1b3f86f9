// The handler gives the answer of the reset.
use ctl::atm::{reset, shift};

fn main() {
    let _: i32 = reset(|t| {
        let (n, t): (i32, _) = shift(t, |_| "text");
        (n + 1, t)
    });
}
