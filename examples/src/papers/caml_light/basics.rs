//! Sections 2 to 4.1: two sums, and the small programs that the paper traces through its machine.

use ctl::{multi, reset, shift};

use crate::papers::programs;

programs! {
    in "basics.rs":
    CamlLight "2" resume_once => "12",
    CamlLight "2" resume_twice => "15",
    CamlLight "3.3" curried_call => "15",
    CamlLight "4.1" reset_gives_a_function => "3",
    CamlLight "4.1" shift_gives_a_function => "5",
}

/// `k` doubles, so this is `1 + (3 + 2 * 4)`.
fn resume_once() -> i32 {
    1 + reset(|p| 2 * shift(p, |k| 3 + k.resume(4)))
}

/// `1 + (2 * 3 + 2 * 4)`. The core's `resume` consumes `k`, so a second one takes `multi`.
fn resume_twice() -> i32 {
    1 + multi::reset(|p| 2 * multi::shift(p, |k| k.resume(3) + k.resume(4)))
}

/// No control yet: both arguments wait on the stack while the function runs. The next two programs
/// put a `reset` and a `shift` between a function and such a waiting argument.
fn curried_call() -> i32 {
    let add = |x: i32| move |y: i32| x + y;
    add(7)(8)
}

/// The argument waits outside the `reset`, and meets the function that comes out.
fn reset_gives_a_function() -> i32 {
    reset(|_| |x: i32| x)(3)
}

/// The argument waits inside the `reset`, so it is cut out with `k`, which is `|f| f(3)`.
fn shift_gives_a_function() -> i32 {
    reset(|p| shift::<fn(i32) -> i32, _>(p, |k| k.resume(|x| x + 2))(3))
}
