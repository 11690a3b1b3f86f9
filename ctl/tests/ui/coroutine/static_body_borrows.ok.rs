fn main() {
    let words: &[&str] = &["a"];
    let _ = ctl::Coroutine::<(), (), _>::new(move |_, ()| words.len());
    let _ = ctl::Bridge::new(move |_| words.len());
    let _ = ctl::AsyncGenerator::new(move |out, _| out.yield_(words.len()));
}
