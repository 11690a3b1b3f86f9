//! A function that may have no body yet is not closed code, and neither it nor its `Rec` gets out.

use ctl::stage::{Code, code, letrec};

type Step = fn(u8) -> u8;

fn main() {
    let (mut kept, mut table) = (None, None);
    let whole = letrec::<_, Step>(0, |rec, _| {
        kept = Some(rec.function(1));
        table = Some(rec);
        code!(|n: u8| n)
    });
    let _: Code<Step> = letrec(0, |rec, _| {
        let _ = rec.function(0).compile();
        code!(|n: u8| n)
    });
    assert!(kept.is_some() && table.is_some() && !whole.to_fn("f").is_empty());
}
