//! With the `proc_macro` crate in a program, `char` compares with a second type.

extern crate proc_macro;

fn main() {
    let chars: Vec<char> = Vec::new();
    assert_eq!(chars, []);
    assert_eq!(ctl::stage::code!(1).to_string(), "1i32");
}
