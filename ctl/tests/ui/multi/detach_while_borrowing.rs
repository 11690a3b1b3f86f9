// A detached stack could be forgotten, with its borrow.
use ctl::multi::{reset, shift0};

fn main() {
    let name = String::from("name");
    reset(|p| {
        shift0::<(), _>(p, |k| std::mem::forget(k.detach()));
        println!("{name}");
    });
}
