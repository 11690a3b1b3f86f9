use ctl::multi::{reset, shift0};

fn main() {
    let name = "name";
    let name: &str = &name;
    reset(|p| shift0(p, |k| k.resume(name)).len());
}
