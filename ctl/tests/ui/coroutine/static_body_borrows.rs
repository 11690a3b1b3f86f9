// Without a scope, a body that borrows could be forgotten.
fn main() {
    let words = vec!["a"];
    let _ = ctl::Coroutine::<(), (), _>::new(|_, ()| words.len());
    let _ = ctl::Bridge::new(|_| words.len());
    let _ = ctl::AsyncGenerator::new(|out, _| out.yield_(words.len()));
}
