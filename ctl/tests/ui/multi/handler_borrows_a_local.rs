// The handler outlives the run that captured.
use ctl::multi::{reset, shift0};

fn main() {
    reset(|p| {
        let name = String::from("inside");
        shift0(p, |k| k.resume(()) + name.len());
        0
    });
}
