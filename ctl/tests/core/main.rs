//! The one-shot core, as its users see it.

mod answers;
mod bridges;
mod cancelling;
mod coroutines;
mod discards;
mod foreign;
mod generators;
mod leaks;
mod panics;
mod scopes;
mod sizes;
#[path = "../support/mod.rs"]
mod support;
mod threads;
mod types;

use ctl::{Detached, Prompt, shift};

/// The answer of a body that can pause.
enum Step<'env> {
    Paused(Detached<'env, (), Step<'env>>),
    Done,
}

fn pause(p: &Prompt<'static, Step<'static>>) {
    shift(p, |k| Step::Paused(k.detach()));
}

impl Step<'_> {
    #[track_caller]
    fn resume(self) -> Self {
        match self {
            Step::Paused(k) => k.resume(()),
            Step::Done => panic!("it is done"),
        }
    }

    fn is_done(&self) -> bool {
        matches!(self, Step::Done)
    }
}
