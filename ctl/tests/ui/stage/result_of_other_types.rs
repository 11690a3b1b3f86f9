//! A `Result` is data only if both of its sides are.

use ctl::stage::code;

fn main() {
    let _ = code!(|text: &str| text.parse::<u8>()).to_fn("parse");
}
