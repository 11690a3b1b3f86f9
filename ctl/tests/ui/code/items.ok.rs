//! Closures, splices and `cfg!` do their jobs.

use ctl::stage::code;

struct Scale(u8);

impl Scale {
    fn generate(&self) {
        let _ = code!(let double = |x: u8| x * 2; double(1));
        let _ = code!(std::cmp::max(1, 2));
        let _ = code!(#(self.0) * 2);
        let _ = code!(if cfg!(unix) { println!() });
    }
}

fn main() {
    Scale(1).generate();
}
