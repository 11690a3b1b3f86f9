//! A jump with a label can.

use ctl::stage::code;

fn main() {
    let _ = code!(|x: u8| 'f: { #(code!(if x == 0 { break 'f 1 })); x });
    let _ = code!(|x: Option<u8>| Some(#(code!(x))?));
    let _ = code!('a: loop { #(code!(break 'a)) });
    let _ = code!('a: for _ in 0..1 { #(code!(continue 'a)) });
    let _ = code!(drop(async { #(code!(std::future::ready(1))).await }));
    let _ = code!('a: loop { if (|| true)() { break 'a } });
}
