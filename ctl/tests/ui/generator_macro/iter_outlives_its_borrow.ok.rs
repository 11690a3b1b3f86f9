fn main() {
    let mut words = vec!["a"];
    let slice = &words[..];
    let items = ctl::iter! { yield slice.len(); };
    assert_eq!(items.count(), 1);
    words.clear();
}
