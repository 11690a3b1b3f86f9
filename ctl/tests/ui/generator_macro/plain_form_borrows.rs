// Only a scoped generator may hold a borrow.

fn main() {
    let numbers = vec![1, 2];
    let slice = &numbers[..];
    let total: usize = ctl::generator! { yield slice.len(); }.sum();
    assert_eq!(total, 2);
}
