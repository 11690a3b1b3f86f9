use ctl::atm::{Answer, reset};
use std::cell::Cell;

fn main() {
    reset(|outer: Answer<i32>| {
        let one = Cell::new(1);
        reset(move |inner: Answer<i32>| (one.get(), inner));
        (1, outer)
    });
}
