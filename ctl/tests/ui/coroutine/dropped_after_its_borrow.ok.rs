fn main() {
    let word = String::from("a");
    let (_coroutine, _bridge);
    // SAFETY: neither is leaked.
    unsafe {
        _coroutine = ctl::Coroutine::<(), (), _>::new_unchecked(|_, ()| word.len());
        _bridge = ctl::Bridge::new_unchecked(|_| word.len());
    }
}
