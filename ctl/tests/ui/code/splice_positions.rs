//! A splice is a name or an expression in parentheses, and stands for an expression.

use ctl::stage::code;

fn main() {
    let (n, start) = (3_usize, 1_u8);
    let _ = code!([0; #n]);
    let _ = code!(match 1 { #n => true, _ => false });
    let _ = code!(std::ops::Range { #start, end: 2 });
    let _ = code!(#1 + 2);
}
