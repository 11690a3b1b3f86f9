fn main() {
    let items = ctl::generator! { yield 1; yield 1 + 1; };
    assert_eq!(items.collect::<Vec<i32>>(), [1, 2]);
}
