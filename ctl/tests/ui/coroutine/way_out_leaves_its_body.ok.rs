fn main() {
    let _ = ctl::Coroutine::<(), (), _>::new(|out, ()| format!("{out:?}"));
    let _ = ctl::Bridge::new(|awaiter| format!("{awaiter:?}"));
}
