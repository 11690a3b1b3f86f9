use ctl::atm::{reset, shift};

fn main() {
    reset(|t| {
        let (a, t): (i32, ctl::atm::Answer<i32>) = shift(t, |k| k.resume(1));
        let (b, t): (i32, _) = shift(t, |k| k.resume(2));
        (a + b, t)
    });
}
