// What a scope keeps ends with it.
fn main() {
    let _ = ctl::scope(|s| s.coroutine::<(), (), ()>(|_, ()| ()));
    let _ = ctl::scope(|s| s.bridge(|_| ()));
    let _ = ctl::scope(|s| s.async_generator::<()>(|_, _| ()));
}
