fn main() {
    let total: i32 = ctl::scope(|s| ctl::generator!(s => { yield 1; }).sum());
    assert_eq!(total, 1);
}
