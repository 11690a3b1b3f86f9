//! The stack of the main thread, of which each system tells in its own way. The test harness would
//! run this on another thread.

use std::hint::black_box;

use ctl::grow;

fn position() -> usize {
    std::ptr::from_ref(black_box(&black_box(0_u8))).addr()
}

fn depth(n: u32) -> u32 {
    let padding = black_box([1_u8; 4096]);
    match n {
        0 => 0,
        _ => grow(|| depth(n - 1)) + u32::from(black_box(&padding)[0]),
    }
}

fn main() {
    let distance = grow(position).abs_diff(position());
    assert!(distance < 16 << 10, "it left a stack that had room");
    // At 80 MiB, this overflows the thread's stack if that is taken to be larger than it is.
    assert_eq!(depth(20_000), 20_000);
}
