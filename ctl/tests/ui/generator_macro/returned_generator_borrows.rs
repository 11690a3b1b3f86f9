// A `generator!` without a scope cannot borrow.
fn lengths(words: &[String]) -> impl Iterator<Item = usize> {
    ctl::generator! { for word in words { yield word.len(); } }
}

fn main() {
    assert_eq!(lengths(&[]).count(), 0);
}
