fn main() {
    let _ = ctl::scope(|s| drop(s.coroutine::<(), (), ()>(|_, ()| ())));
    let _ = ctl::scope(|s| drop(s.bridge(|_| ())));
    let _ = ctl::scope(|s| drop(s.async_generator::<()>(|_, _| ())));
}
