// A drop runs the body, so what that borrows must still be there.
fn main() {
    let (_coroutine, _bridge);
    let word = String::from("a");
    // SAFETY: neither is leaked.
    unsafe {
        _coroutine = ctl::Coroutine::<(), (), _>::new_unchecked(|_, ()| word.len());
        _bridge = ctl::Bridge::new_unchecked(|_| word.len());
    }
}
