//! The eleven programs of the effect-handlers benchmark suite
//! (<https://github.com/effect-handlers/effect-handlers-bench>), on `ctl` and on its rivals.
//!
//! Each program maps one integer to another, and has a module that begins with its `ctl` version.
//! That is written as the manual teaches, so an effect whose clause resumes last is a trait's method,
//! and switches no stack. One that resumes many times is written with `ctl::search`, whose
//! handler is fixed: it tries each option in turn. [`Style`] says how the other versions are written.
//!
//! Where a handler is a plain call, the optimiser could replace the whole program by a
//! formula. Such a handler passes each operation's value through `opaque`, which costs no
//! instruction, and keeps the operations there to be counted.

mod countdown;
mod fibonacci_recursive;
mod generator;
mod handler_sieve;
mod iterator;
mod nqueens;
mod parsing_dollars;
mod product_early;
mod resume_nontail;
mod tree;
mod tree_explore;
mod triples;

/// The suite, in its usual order.
pub const PROGRAMS: [Program; 11] = [
    countdown::PROGRAM,
    fibonacci_recursive::PROGRAM,
    product_early::PROGRAM,
    iterator::PROGRAM,
    nqueens::PROGRAM,
    generator::PROGRAM,
    tree_explore::PROGRAM,
    triples::PROGRAM,
    parsing_dollars::PROGRAM,
    resume_nontail::PROGRAM,
    handler_sieve::PROGRAM,
];

/// One version of a program.
pub type Run = fn(i64) -> i64;

/// A program, with every version of it.
#[derive(Clone, Copy, Debug)]
pub struct Program {
    /// Its name in the suite.
    pub name: &'static str,
    /// Whether it resumes a continuation more than once.
    pub many_shot: bool,
    /// The suite's small input, and its result.
    pub small: (i64, i64),
    /// The suite's large input, and its result.
    pub large: (i64, i64),
    /// The input that the benchmarks time, at which a run takes milliseconds, and its result.
    pub timed: (i64, i64),
    /// The greatest input. Beyond it a result overflows, or no machine would finish.
    pub limit: i64,
    /// Its versions, beginning with [`Style::Ctl`].
    pub versions: &'static [(Style, Run)],
}

impl Program {
    /// The program of that name.
    pub fn named(name: &str) -> Option<Self> {
        PROGRAMS.into_iter().find(|program| program.name == name)
    }

    /// The version in that style.
    pub fn version(&self, style: Style) -> Option<Run> {
        self.versions
            .iter()
            .find(|version| version.0 == style)
            .map(|version| version.1)
    }
}

/// A way to write a program.
#[derive(Clone, Copy, Debug, Eq, PartialEq)]
pub enum Style {
    /// On `ctl`, as its manual teaches.
    Ctl,
    /// On `ctl`, with a switch of stacks for every operation.
    CtlSwitching,
    /// On `ctl::multi`, with the suite's own handlers, and checkpoints where there is a loop.
    CtlMulti,
    /// On `ctl::multi`, with the suite's own handlers and no checkpoints.
    CtlReplay,
    /// On `ctl::multi`, but the body fails by returning and not by `abort`.
    CtlByReturn,
    /// On `ctl::multi`, but with a delimiter for each choice, which keeps replays short.
    CtlNested,
    /// Continuation-passing style. A function that performs operations takes its continuation in a
    /// box, and an operation returns to its handler with another. The handler is the trampoline.
    BoxedCps,
    /// Boxed CPS fused with its one caller, so that no closure captures and no box allocates.
    FusedCps,
    /// CPS with generic closures, and handlers as plain calls. It needs the optimiser to turn its
    /// tail calls into loops.
    GenericCps,
    /// CPS with `&dyn Fn`, for recursion that would make a generic closure's type infinite.
    BorrowedCps,
    /// Bare corosensei, on reused stacks.
    Corosensei,
    /// The `generator` crate.
    Generator,
    /// The `genawaiter` crate, with its state on the stack.
    Genawaiter,
    /// An iterator written by hand, which keeps its own stack in a `Vec`.
    OwnStack,
    /// Loops and calls, with no continuations: the floor.
    Plain,
}

impl Style {
    /// Its name on the command line, and in the ids of benchmarks.
    pub fn id(self) -> &'static str {
        self.names().0
    }

    /// Its name in a report.
    pub fn label(self) -> &'static str {
        self.names().1
    }

    /// Whether it is written on `ctl`, and so is no rival.
    pub fn is_ctl(self) -> bool {
        self.id().starts_with("ctl")
    }

    fn names(self) -> (&'static str, &'static str) {
        match self {
            Self::Ctl => ("ctl", "`ctl`"),
            Self::CtlSwitching => ("ctl_switching", "a switch for each operation"),
            Self::CtlMulti => ("ctl_multi", "`multi` with `iterate`"),
            Self::CtlReplay => ("ctl_replay", "`multi` without `iterate`"),
            Self::CtlByReturn => ("ctl_by_return", "`multi`, failing by return"),
            Self::CtlNested => ("ctl_nested", "`multi`, a delimiter for each choice"),
            Self::BoxedCps => ("boxed_cps", "boxed CPS"),
            Self::FusedCps => ("fused_cps", "boxed CPS, fused"),
            Self::GenericCps => ("generic_cps", "generic CPS"),
            Self::BorrowedCps => ("borrowed_cps", "borrowed CPS"),
            Self::Corosensei => ("corosensei", "bare corosensei"),
            Self::Generator => ("generator", "`generator`"),
            Self::Genawaiter => ("genawaiter", "`genawaiter`"),
            Self::OwnStack => ("own_stack", "an iterator with its own stack"),
            Self::Plain => ("plain", "plain code"),
        }
    }
}

/// The suite's stand-in for work. It is not associative, so it shows the order of its calls.
fn mix(x: i64, y: i64) -> i64 {
    (x - 503 * y + 37).abs() % 1009
}

/// Hides `value` from the optimiser, but leaves it in its register. `black_box` would put it on the
/// stack, which slows a rival and stops its tail calls from becoming jumps.
#[cfg(any(target_arch = "x86_64", target_arch = "aarch64"))]
#[inline(always)]
fn opaque(mut value: i64) -> i64 {
    // SAFETY: the template is a comment, so nothing is executed.
    unsafe {
        std::arch::asm!("/* {0} */", inout(reg) value, options(nomem, nostack, preserves_flags));
    }
    value
}

#[cfg(not(any(target_arch = "x86_64", target_arch = "aarch64")))]
use std::hint::black_box as opaque;
