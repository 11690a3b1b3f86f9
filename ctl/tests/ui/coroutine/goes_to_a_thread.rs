// No bound describes the frames on a stack, so nothing that owns one is `Send`.
fn spawn(_: impl Send) {}

fn main() {
    spawn(ctl::Coroutine::<()>::new(|_, ()| ()));
    spawn(ctl::Bridge::new(|_| ()));
    spawn(ctl::AsyncGenerator::<()>::new(|_, _| ()));
}
