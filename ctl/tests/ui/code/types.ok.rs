//! These are well typed.

use std::time::Duration;

use ctl::stage::{Code, code};

fn main() {
    let (flag, delay): (Code<bool>, _) = (code!(true), Duration::ZERO);
    let _: Code<u8> = code!(1);
    let _ = code!(|x: u8| x.count_ones() as usize + "a".len());
    let _ = code!(|x: u8| x.pow(flag.into()));
    let _ = code!(Duration::from_secs(#(delay.as_secs())));
    let _ = code!(|mut x: u8| #(code!(x = 1)));
}
