//! Auto traits, sizes and `Debug`. The rejection tests pin variance and the drop check.

use std::marker::PhantomPinned;

use ctl::{AsyncGenerator, Awaiter, Bridge, Cancelled, Coroutine, CoroutineState};
use ctl::{Cont, Detached, Discarded, Generator, Prompt, Scope, Yielder, atm, multi};
use static_assertions::{assert_eq_size, assert_impl_all, assert_not_impl_any};

assert_not_impl_any!(Prompt<'static, ()>: Send, Sync, Clone);
assert_not_impl_any!(Cont<'static, 'static, (), ()>: Send, Sync, Clone);
assert_not_impl_any!(Detached<'static, (), ()>: Send, Sync, Clone);
assert_not_impl_any!(Scope<'static, 'static>: Send, Sync, Clone);
assert_not_impl_any!(Generator<'static, ()>: Send, Sync, Clone);
assert_not_impl_any!(Yielder<()>: Send, Sync, Clone);
assert_not_impl_any!(Coroutine<'static, ()>: Send, Sync, Clone);
assert_not_impl_any!(Bridge<'static, ()>: Send, Sync, Clone);
assert_not_impl_any!(AsyncGenerator<'static, ()>: Send, Sync, Clone);
assert_not_impl_any!(Awaiter: Send, Sync, Clone);
assert_not_impl_any!(multi::Prompt<'static, ()>: Send, Sync);
assert_not_impl_any!(multi::Cont<'static, (), ()>: Send, Sync);
assert_not_impl_any!(atm::Answer<'static, ()>: Send, Sync, Clone);
assert_not_impl_any!(atm::Cont<(), ()>: Send, Sync);
assert_not_impl_any!(Discarded: Clone, Default);

assert_impl_all!(Cancelled: Copy, Eq, Send, Sync, std::error::Error, Into<std::io::Error>);
assert_impl_all!(CoroutineState<u8, u8>: Copy, Ord, std::hash::Hash, std::fmt::Debug);
assert_impl_all!(Bridge<'static, PhantomPinned>: Unpin);
assert_impl_all!(AsyncGenerator<'static, PhantomPinned>: Unpin);
#[cfg(feature = "stream")]
assert_impl_all!(AsyncGenerator<'static, ()>: futures_core::FusedStream);
#[cfg(feature = "stream")]
assert_not_impl_any!(Generator<'static, ()>: futures_core::Stream);
assert_impl_all!(Discarded: Send, Sync);
assert_impl_all!(Generator<'static, ()>: std::iter::FusedIterator);
assert_impl_all!(multi::Prompt<'static, String>: Copy);
assert_impl_all!(multi::Cont<'static, (), std::fs::File>: Clone);
assert_impl_all!(atm::Cont<(), std::fs::File>: Clone);

assert_eq_size!(Detached<'static, [u8; 99], String>, usize);

#[test]
fn debug_asks_nothing_of_the_parameters() {
    struct Opaque;
    let mut items =
        Generator::<Opaque>::new(|out| assert_eq!(format!("{out:?}"), "Yielder { .. }"));
    assert_eq!(format!("{items:?}"), "Generator { finished: false, .. }");
    items.next();
    assert_eq!(format!("{items:?}"), "Generator { finished: true, .. }");
    let text = ctl::reset(|p| {
        let prompt = format!("{p:?}");
        ctl::shift(p, move |k: Cont<Opaque, _>| format!("{prompt} {k:?}"));
        unreachable!()
    });
    assert_eq!(text, "Prompt { .. } Cont { .. }");
}
