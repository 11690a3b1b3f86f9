fn spawn(_: impl Sized) {}

fn main() {
    spawn(ctl::Coroutine::<()>::new(|_, ()| ()));
    spawn(ctl::Bridge::new(|_| ()));
    spawn(ctl::AsyncGenerator::<()>::new(|_, _| ()));
}
