// A token knows the answer type of its own reset alone.
use ctl::atm::{Answer, reset};
use std::cell::Cell;

fn main() {
    reset(|outer: Answer<i32>| {
        let outer = Cell::new(Some(outer));
        reset(move |_inner: Answer<i32>| (1, outer.take().unwrap()));
        unreachable!() as (i32, _)
    });
}
