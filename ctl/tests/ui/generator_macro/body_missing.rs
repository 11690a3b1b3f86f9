// The arrow needs a body after it.

fn main() {
    let total: i32 = ctl::scope(|s| ctl::generator!(s =>).sum());
    assert_eq!(total, 1);
}
