//! Inside, it can be shown; and the result is closed.

use ctl::stage::{Code, code, letrec};

type Step = fn(u8) -> u8;

fn main() {
    let (mut kept, mut table) = (None, None);
    let whole = letrec::<_, Step>(0, |rec, _| {
        kept = Some(format!("{:?}", rec.function(1)));
        table = Some(format!("{rec:?}"));
        code!(|n: u8| n)
    });
    let _: Code<Step> = letrec(0, |rec, _| {
        let _ = rec.function(0);
        code!(|n: u8| n)
    });
    assert!(kept.is_some() && table.is_some() && !whole.to_fn("f").is_empty());
}
