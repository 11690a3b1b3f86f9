use ctl::atm::{reset, shift};

fn main() {
    let _: &str = reset(|t| {
        let (n, t): (i32, _) = shift(t, |_| "text");
        (n + 1, t)
    });
}
