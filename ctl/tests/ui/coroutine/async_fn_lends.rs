// The caller of an `async fn` can forget its future, and the bridge with it.
async fn length(text: &str) -> usize {
    ctl::Bridge::new(move |_| text.len()).await
}

fn main() {
    drop(length("a"));
}
