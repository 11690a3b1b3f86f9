//! `iter!`, and `try` bodies in both macros.

#![deny(clippy::pedantic, unused_qualifications, unused_results)]

use std::num::ParseIntError;

fn numbers(text: &str) -> impl Iterator<Item = Result<u8, ParseIntError>> + '_ {
    ctl::iter! { try {
        for word in text.split(' ') {
            yield Ok(word.parse()?);
        }
    } }
}

fn main() {
    assert!(numbers("1 x 3").map(Result::ok).eq([Some(1), None]));

    let words = &[String::from("shift")];
    assert!(ctl::iter! { yield &words[0]; }.eq(["shift"]));

    let parsed: ctl::Generator<Result<u8, ParseIntError>> = ctl::generator! { try {
        yield Ok("x".parse()?);
    } };
    assert!(parsed.map(Result::ok).eq([None]));
}
