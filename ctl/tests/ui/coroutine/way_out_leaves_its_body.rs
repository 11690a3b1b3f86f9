// A yielder or an awaiter could otherwise suspend a body that is not running.
fn main() {
    let _ = ctl::Coroutine::<(), (), _>::new(|out, ()| out);
    let _ = ctl::Bridge::new(|awaiter| awaiter);
}
