//! These are.

use ctl::stage::code;

fn main() {
    let _ = code!(|text: &str| text.parse::<u8>().map_err(|error| error.to_string())).to_fn("parse");
}
