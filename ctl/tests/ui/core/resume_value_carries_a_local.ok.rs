use std::{cell::Cell, rc::Rc};

fn main() {
    let name = String::from("outside");
    ctl::reset(|p| {
        let slot: Rc<Cell<&str>> = ctl::shift(p, |k| {
            let slot = Rc::new(Cell::new(""));
            k.resume(Rc::clone(&slot));
            println!("{}", slot.get());
        });
        slot.set(&name);
    });
}
