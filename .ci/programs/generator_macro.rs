//! Each form of `generator!`.

#![deny(clippy::pedantic, unused_qualifications, unused_results)]

use ctl::{generator, scope};

fn main() {
    let nested = generator! {
        for n in generator! { yield 1; yield 2 } {
            yield n * n;
        }
    };
    assert!(nested.eq([1, 4]));

    let words = &[String::from("shift"), String::from("and")];
    scope(|s| {
        let borrowing =
            generator!(s => { words.iter().map(|word| yield word.len()).for_each(drop) });
        assert!(borrowing.eq([5, 3]));
        let index = 1;
        let moving = generator!(s => move { yield words[index].as_str(); });
        assert!(moving.eq(["and"]));
    });
}
