fn main() {
    let items = ctl::generator! { for n in 1..3 { yield n; } };
    assert_eq!(items.collect::<Vec<i32>>(), [1, 2]);
}
