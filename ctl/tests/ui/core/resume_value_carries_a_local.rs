// The handler could read the cell after the body has ended.
use std::{cell::Cell, rc::Rc};

fn main() {
    ctl::reset(|p| {
        let name = String::from("inside");
        let slot: Rc<Cell<&str>> = ctl::shift(p, |k| {
            let slot = Rc::new(Cell::new(""));
            k.resume(Rc::clone(&slot));
            println!("{}", slot.get());
        });
        slot.set(&name);
    });
}
