//! Closures, answers and resume values of any size and alignment.

use std::hint::black_box;
use std::ptr;

use ctl::CoroutineState::{Complete, Yielded};
use ctl::{Coroutine, Generator, abort, multi, on_stack, reset, shift};

#[derive(Clone, Copy, PartialEq, Debug)]
struct Value<Align, const N: usize>([Align; 0], [u8; N]);

#[derive(Clone, Copy, PartialEq, Debug)]
#[repr(align(64))]
struct Line;

#[derive(Clone, Copy, PartialEq, Debug)]
#[repr(align(8192))]
struct Pages;

/// Sends a value every way that one can travel.
fn round_trips<Align: Copy + PartialEq + 'static, const N: usize>() {
    let value = Value::<Align, N>([], std::array::from_fn(|index| index as u8));
    let check = move |seen: &Value<Align, N>| {
        assert!(black_box(ptr::from_ref(seen)).is_aligned());
        assert!(*seen == value);
    };
    let check = &check;
    check(&reset(move |_| value));
    check(&reset(move |p| abort(p, value)));
    check(&reset(|p| shift(p, move |k| k.resume(value))));
    check(&Generator::new(move |out| out.yield_(value)).next().unwrap());
    let mut echo = Coroutine::new(|out, first| (0_u8, out.yield_(first)));
    assert!(echo.resume(value) == Yielded(value) && echo.resume(value) == Complete((0, value)));
    let twice = move |k: multi::Cont<_, _>| {
        check(&k.resume(value));
        k.resume(value)
    };
    check(&multi::reset(|p| multi::shift0(p, twice)));
}

#[test]
fn values_of_any_size_travel() {
    round_trips::<u8, 0>();
    round_trips::<u8, 1>();
    round_trips::<u64, 1000>();
    round_trips::<u8, 1009>();
    round_trips::<u8, 1025>();
    round_trips::<u128, 5000>();
}

#[test]
fn values_of_any_alignment_travel() {
    round_trips::<Line, 0>();
    round_trips::<Line, 65>();
}

#[test]
#[cfg_attr(
    emulator = "wine",
    ignore = "wine grows a stack by a single guard page, which the aligning of such a frame skips"
)]
fn values_may_be_aligned_to_more_than_a_page() {
    round_trips::<Pages, 1>();
}

#[test]
fn values_may_be_larger_than_a_stack() {
    on_stack(256 << 20, || {
        let large = black_box([7_u8; 2 << 20]);
        assert!(reset(move |_| large) == large);
        let resume = |k: ctl::Cont<_, _>| k.resume(large);
        assert!(reset(|p| on_stack(64 << 20, || shift(p, resume) == large)));
        assert!(Generator::new(move |out| out.yield_(large)).next() == Some(large));
        assert!(
            Coroutine::<(), _, _>::new(move |_, it| it == large).resume(large) == Complete(true)
        );
    });
}
