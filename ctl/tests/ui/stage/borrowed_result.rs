//! A compiled function cannot return a borrow, which could outlive its owner, or take a user's type.

use ctl::stage::code;

struct Mine;

fn main() {
    let _ = code!(|text: &str| -> &str { text.trim() }).to_fn("trim");
    let _ = code!(|| "text").compile();
    let _ = code!(|_: Mine| 1).compile();
}
