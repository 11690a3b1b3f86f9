//! It can take a borrow, and return what it owns.

use ctl::stage::code;

fn main() {
    let _ = code!(|text: &str| text.trim().to_owned()).to_fn("trim");
}
