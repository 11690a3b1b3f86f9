use ctl::{Prompt, reset, shift};

fn times0(p: &Prompt<i64>, list: &[i64]) -> i64 {
    match list {
        [] => 1,
        [0, ..] => shift(p, |_| 0),
        [first, rest @ ..] => first * times0(p, rest),
    }
}

fn main() {
    let text = reset(|_| reset(|p| times0(p, &[1, 2, 3])).to_string());
    assert_eq!(text, "6");
}
