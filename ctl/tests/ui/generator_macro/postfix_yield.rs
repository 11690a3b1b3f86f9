// `yield` is a prefix.

fn main() {
    let items = ctl::generator! { yield 1; (1 + 1).yield; };
    assert_eq!(items.collect::<Vec<i32>>(), [1, 2]);
}
