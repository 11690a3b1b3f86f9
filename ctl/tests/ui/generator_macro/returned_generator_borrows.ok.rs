fn lengths(words: &[String]) -> impl Iterator<Item = usize> {
    ctl::iter! { for word in words { yield word.len(); } }
}

fn main() {
    assert_eq!(lengths(&[]).count(), 0);
}
