//! `ctl::multi`, `ctl::atm` and `ctl::search`, as their users see them.

mod agreement;
mod atm;
mod drops;
mod iterate;
mod machine;
mod misuse;
mod mixed;
mod replay;
mod search;
mod search_agreement;
#[path = "../support/mod.rs"]
mod support;

use ctl::multi::{Cont, Prompt, shift0};

/// Tries each of `0..n`, and gathers the answers.
#[track_caller]
fn choose<T>(p: Prompt<Vec<T>>, n: u32) -> u32 {
    shift0(p, move |k| (0..n).flat_map(|i| k.resume(i)).collect())
}

/// The answer of a body that can ask for a number.
enum Step<'env, T> {
    Asks(Cont<'env, u32, Step<'env, T>>),
    Is(T),
}

impl<T> Step<'_, T> {
    #[track_caller]
    fn give(&self, n: u32) -> Self {
        match self {
            Step::Asks(k) => k.resume(n),
            Step::Is(_) => panic!("it asks for nothing"),
        }
    }

    #[track_caller]
    fn value(self) -> T {
        match self {
            Step::Asks(_) => panic!("it still asks"),
            Step::Is(value) => value,
        }
    }
}
