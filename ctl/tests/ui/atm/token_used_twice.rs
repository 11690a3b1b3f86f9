// The first shift has changed the answer type that the token stands for.
use ctl::atm::{reset, shift};

fn main() {
    reset(|t| {
        let (a, _): (i32, ctl::atm::Answer<i32>) = shift(t, |k| k.resume(1));
        let (b, t): (i32, _) = shift(t, |k| k.resume(2));
        (a + b, t)
    });
}
