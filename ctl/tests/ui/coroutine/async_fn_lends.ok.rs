async fn length(text: &str) -> usize {
    let text = text.to_owned();
    ctl::Bridge::new(move |_| text.len()).await
}

fn main() {
    drop(length("a"));
}
