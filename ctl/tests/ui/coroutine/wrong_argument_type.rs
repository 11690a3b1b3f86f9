// A coroutine has one type of argument.
fn main() {
    let mut adder = ctl::Coroutine::new(|out, first: u8| first + out.yield_(()));
    let _ = (adder.resume(1), adder.resume("2"));
}
