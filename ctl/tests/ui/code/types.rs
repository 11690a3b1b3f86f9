//! A quote is type-checked where it is written.

use std::time::Duration;

use ctl::stage::{Code, code};

fn main() {
    let (flag, delay): (Code<bool>, _) = (code!(true), Duration::ZERO);
    let _: Code<u8> = code!("one");
    let _ = code!(|x: u8| x.len());
    let _ = code!(|x: u8| x.pow(flag));
    let _ = code!(delay);
    let _ = code!(|x: u8| #(code!(x = 1)));
}
