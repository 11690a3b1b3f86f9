use std::cell::Cell;

#[derive(Clone, Copy, PartialEq, Debug)]
pub(super) enum Backend {
    Best,
    Protect,
    Native,
}

thread_local! {
    static BACKEND: Cell<Backend> = const { Cell::new(Backend::Best) };
}

pub(super) fn backend() -> Backend {
    BACKEND.get()
}
