use ctl::multi::{reset, shift0};

fn main() {
    let name = String::from("outside");
    reset(|p| {
        shift0(p, |k| k.resume(()) + name.len());
        0
    });
}
