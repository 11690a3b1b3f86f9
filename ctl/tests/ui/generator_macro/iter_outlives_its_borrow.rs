// The iterator holds what its body borrows.
fn main() {
    let mut words = vec!["a"];
    let slice = &words[..];
    let items = ctl::iter! { yield slice.len(); };
    words.clear();
    assert_eq!(items.count(), 1);
}
