//! A macro's arguments must show their variables, so that those can be renamed.

use ctl::stage::code;

fn main() {
    let _ = code!(|x: u8| format!("{x}"));
    let _ = code!(|x: u8, width: usize| println!("{:width$}", x));
    let _ = code!(thread_local!(static X: u8 = 1));
}
