//! They are passed as expressions, or captured by a macro of std's.

use ctl::stage::code;

macro_rules! log {
    ($($arguments:tt)*) => { eprintln!($($arguments)*) };
}

fn main() {
    let _ = code!(|x: u8| log!("{x:{<3}", x = x));
    let _ = code!(|x: u8, width: usize| println!("{:width$} {x}", 1));
}
