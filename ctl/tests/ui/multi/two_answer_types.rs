// A prompt has one answer type, wherever it is set.
use ctl::multi::{Prompt, abort};

fn main() {
    let p = Prompt::new();
    p.reset(|| 1_i32);
    p.reset(move || abort(p, "text"));
}
