//! A jump without a label cannot cross a splice: it would go to whatever the quote ends up in.

use ctl::stage::code;

fn main() {
    let _ = code!(|x: u8| { #(code!(if x == 0 { return 1 })); x });
    let _ = code!(|x: Option<u8>| Some(#(code!(x?))));
    let _ = code!(loop { #(code!(break)) });
    let _ = code!(for _ in 0..1 { #(code!(continue)) });
    let _ = code!(drop(async { #(code!(std::future::ready(1).await)) }));
    let _ = code!('a: loop { (|| break 'a)() });
}
