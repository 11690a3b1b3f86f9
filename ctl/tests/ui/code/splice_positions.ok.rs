//! Each has a form that is an expression.

use ctl::stage::code;

fn main() {
    let (n, start) = (3_usize, 1_u8);
    let _ = code!(vec![0; #n]);
    let _ = code!(match 1 { m if m == #n => true, _ => false });
    let _ = code!(std::ops::Range { start: #start, end: 2 });
    let _ = code!(#(1) + 2);
}
