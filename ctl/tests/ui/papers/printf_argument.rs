// Asai's tutorial, exercise 8: a directive fixes the type of its argument.

use ctl::atm::{reset, shift};

fn main() {
    let greet = reset(|t| {
        let (n, t): (i32, _) = shift(t, |k| k);
        (format!("hello {n}!"), t)
    });
    assert_eq!(greet.resume("world"), "hello 42!");
}
