//! A macro's arguments must show their variables, so that those can be renamed.

use ctl::stage::code;

fn main() {
    let _ = code!(|x: u8| log!("{x}"));
    let _ = code!(|x: u8| log!("{x:{<3}"));
    let _ = code!(|x: u8| format!("{} {x}"));
    let _ = code!(format!("{self}"));
    let _ = code!(thread_local!(static X: u8 = 1));
}
