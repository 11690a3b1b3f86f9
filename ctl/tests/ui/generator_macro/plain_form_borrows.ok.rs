fn main() {
    let numbers = vec![1, 2];
    let slice = &numbers[..];
    let total: usize = ctl::scope(|s| ctl::generator!(s => { yield slice.len(); }).sum());
    assert_eq!(total, 2);
}
