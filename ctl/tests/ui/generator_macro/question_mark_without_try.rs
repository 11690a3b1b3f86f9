// `?` needs a `try` body.
use std::num::ParseIntError;

fn main() {
    let first = ctl::generator! { yield Ok("1".parse()?); };
    let second = ctl::iter! { yield Ok("2".parse()?); };
    let all: Result<Vec<u8>, ParseIntError> = Iterator::chain(first, second).collect();
    assert_eq!(all, Ok(vec![1, 2]));
}
