//! Closed code can be stored.

use std::any::Any;
use std::cell::Cell;

use ctl::stage::{Code, code, hoist};

fn in_a_cell() {
    let cell = Cell::new(code!(0));
    let _ = code!(|i: i32| #(cell.replace(code!(1))));
}

fn in_a_local() {
    let mut stored = Vec::new();
    let _ = code!(|i: i32| #(stored.push(hoist(code!(1 + 1)))));
}

fn in_a_thread_local() {
    thread_local!(static STORED: Cell<Option<Code<'static, i32>>> = Cell::default());
    let _ = code!(|i: i32| #(STORED.set(Some(code!(1)))));
}

fn as_any() {
    let _ = code!(|i: i32| #(drop(Box::new(code!(1)) as Box<dyn Any>)));
}

fn as_text() {
    let _ = code!(|i: i32| #(code!(1).to_string()));
}

fn main() {
    in_a_cell();
    in_a_local();
    in_a_thread_local();
    as_any();
    as_text();
}
