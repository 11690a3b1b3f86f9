fn main() {
    let items = ctl::generator! { yield 1; yield 2; };
    assert_eq!(items.collect::<Vec<i32>>(), [1, 2]);
}
