// A log may outlive any borrow.
use ctl::multi::{reset, shift0};

fn main() {
    let name = String::from("name");
    let name: &str = &name;
    reset(|p| shift0(p, |k| k.resume(name)).len());
}
