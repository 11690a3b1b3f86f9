use ctl::multi::{Prompt, abort};

fn main() {
    let p = Prompt::new();
    p.reset(|| 1_i32);
    p.reset(move || abort(p, 2));
}
