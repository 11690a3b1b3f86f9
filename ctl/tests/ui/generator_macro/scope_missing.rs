// The arrow needs a scope before it.

fn main() {
    let total: i32 = ctl::scope(|s| ctl::generator!(=> { yield 1; }).sum());
    assert_eq!(total, 1);
}
