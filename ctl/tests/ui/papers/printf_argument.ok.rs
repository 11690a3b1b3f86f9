use ctl::atm::{reset, shift};

fn main() {
    let greet = reset(|t| {
        let (n, t): (i32, _) = shift(t, |k| k);
        (format!("hello {n}!"), t)
    });
    assert_eq!(greet.resume(42), "hello 42!");
}
