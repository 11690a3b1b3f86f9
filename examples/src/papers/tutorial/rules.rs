//! Sections 3.2 and 3.3: the rule for shift, `⟨F[Sk. M]⟩ → ⟨M[k := λx. ⟨F[x]⟩]⟩`, has two `reset`s on
//! its right. Each program here sets `shift` beside the operator that lacks one of them.

use ctl::multi::{Prompt, control, shift, shift0};

use crate::papers::programs;

programs! {
    in "rules.rs":
    Tutorial "3.2" reset_around_the_handler => "(11, 1)",
    Tutorial "3.2" reset_inside_k => "(11, 1)",
    Tutorial "3.3" left_to_right => r#""function""#,
}

/// `⟨10 + ⟨Sk. Sk'. 1⟩⟩`. The first handler still has the inner `reset` around it, so the second
/// shift stops there. `shift0` takes that `reset` away, and then `10 + _` is lost.
fn reset_around_the_handler() -> (i32, i32) {
    let p = Prompt::new();
    let leave_with_1 = move || -> i32 { shift(p, |_| 1) };
    (
        p.reset(move || 10 + p.reset(move || shift(p, move |_| leave_with_1()))),
        p.reset(move || 10 + p.reset(move || shift0(p, move |_| leave_with_1()))),
    )
}

/// `⟨(Sk. 10 + k 0) + (Sk'. 1)⟩`. The second shift runs during `k 0`, and stops at the `reset` that
/// `k` brings. The `k` of `control` brings none, and then `10 + _` is lost.
fn reset_inside_k() -> (i32, i32) {
    let p = Prompt::new();
    let leave_with_1 = move || -> i32 { shift(p, |_| 1) };
    (
        p.reset(move || shift(p, |k| 10 + k.resume(0)) + leave_with_1()),
        p.reset(move || control(p, |k| 10 + k.resume(0)) + leave_with_1()),
    )
}

/// The paper's calculus runs a function before its argument, as Rust does. The first shift wins.
fn left_to_right() -> &'static str {
    ctl::reset(|p| {
        let function = || -> fn(i32) -> &'static str { ctl::shift(p, |_| "function") };
        let argument = || -> i32 { ctl::shift(p, |_| "argument") };
        function()(argument())
    })
}
