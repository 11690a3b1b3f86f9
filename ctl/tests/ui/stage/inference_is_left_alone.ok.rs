//! So `ctl` must not bring that crate in.

fn main() {
    let chars: Vec<char> = Vec::new();
    assert_eq!(chars, []);
    assert_eq!(ctl::stage::code!(1).to_string(), "1i32");
}
