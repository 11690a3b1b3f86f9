//! A quote holds no items, and knows neither `self` nor `cfg`.

use ctl::stage::code;

struct Scale(u8);

impl Scale {
    fn generate(&self) {
        let _ = code!(fn double(x: u8) -> u8 { x * 2 } double(1));
        let _ = code!(use std::cmp::max; max(1, 2));
        let _ = code!(self.0 * 2);
        let _ = code!(#[cfg(unix)] println!(););
    }
}

fn main() {
    Scale(1).generate();
}
