// Each item is yielded by itself.

fn main() {
    let items = ctl::generator! { yield from 1..3; };
    assert_eq!(items.collect::<Vec<i32>>(), [1, 2]);
}
