//! Functions that are Rust, and are also a program of the small language.

/// Hofstadter's female sequence, which is defined by his male one.
pub fn female(n: i64) -> i64 {
    if n == 0 { 1 } else { n - male(female(n - 1)) }
}

/// And the other way round.
pub fn male(n: i64) -> i64 {
    if n == 0 { 0 } else { n - female(male(n - 1)) }
}

/// Takeuchi's function.
pub fn tak(x: i64, y: i64, z: i64) -> i64 {
    if y >= x {
        z
    } else {
        let first = tak(x - 1, y, z);
        tak(first, tak(y - 1, z, x), tak(z - 1, x, y))
    }
}

/// The length of the longest Collatz sequence that starts between 1 and `n`.
pub fn longest_collatz(n: i64) -> i64 {
    if n < 1 {
        0
    } else {
        let own = collatz(n, 1);
        let others = longest_collatz(n - 1);
        if own > others { own } else { others }
    }
}

fn collatz(n: i64, length: i64) -> i64 {
    if n == 1 { length } else { step(n, length + 1) }
}

fn step(n: i64, length: i64) -> i64 {
    collatz(if n % 2 == 0 { n / 2 } else { 3 * n + 1 }, length)
}
