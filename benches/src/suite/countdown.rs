//! Counts a handler's cell down from `n` to 0, in 2n + 1 reads and writes.

use std::cell::Cell;

use super::{Program, Style, opaque};
use crate::bare;
use crate::handler::handle;

pub(super) const PROGRAM: Program = Program {
    name: "countdown",
    many_shot: false,
    small: (5, 0),
    large: (200_000_000, 0),
    timed: (200_000, 0),
    limit: i64::MAX,
    versions: &[
        (Style::Ctl, with_ctl),
        (Style::CtlSwitching, with_ctl_switching),
        (Style::BoxedCps, boxed::run),
        (Style::FusedCps, boxed::run_fused),
        (Style::GenericCps, generic::run),
        (Style::Corosensei, with_corosensei),
        (Style::Plain, plain),
    ],
};

fn with_ctl(n: i64) -> i64 {
    trait State {
        fn get(&self) -> i64;
        fn set(&self, value: i64);
    }

    struct Handler(Cell<i64>);

    impl State for Handler {
        fn get(&self) -> i64 {
            opaque(self.0.get())
        }
        fn set(&self, value: i64) {
            self.0.set(opaque(value));
        }
    }

    fn count_down(state: &impl State) -> i64 {
        loop {
            match state.get() {
                0 => return 0,
                count => state.set(count - 1),
            }
        }
    }
    count_down(&Handler(Cell::new(n)))
}

fn with_ctl_switching(n: i64) -> i64 {
    handle(|state| count_down(|op| state.yield_(op)), cell(n))
}

enum Op {
    Get,
    Set(i64),
}

fn count_down(mut perform: impl FnMut(Op) -> i64) -> i64 {
    loop {
        match perform(Op::Get) {
            0 => return 0,
            count => perform(Op::Set(count - 1)),
        };
    }
}

/// The handler's clause. Both operations answer with what the cell then holds.
fn cell(mut state: i64) -> impl FnMut(Op) -> i64 {
    move |op| {
        if let Op::Set(value) = op {
            state = value;
        }
        state
    }
}

fn with_corosensei(n: i64) -> i64 {
    bare::handle(|state| count_down(|op| state.suspend(op)), cell(n))
}

fn plain(n: i64) -> i64 {
    let mut cell = cell(n);
    count_down(|op| opaque(cell(op)))
}

mod boxed {
    type Cont<A> = Box<dyn FnOnce(A) -> Step>;

    enum Step {
        Get(Cont<i64>),
        Set(i64, Cont<()>),
        Done(i64),
    }

    fn count_down(k: Cont<i64>) -> Step {
        Step::Get(Box::new(|count| match count {
            0 => k(0),
            _ => Step::Set(count - 1, Box::new(|()| count_down(k))),
        }))
    }

    /// `count_down`, for the one continuation that it is ever given.
    fn fused() -> Step {
        Step::Get(Box::new(|count| match count {
            0 => Step::Done(0),
            _ => Step::Set(count - 1, Box::new(|()| fused())),
        }))
    }

    fn handle(mut state: i64, mut step: Step) -> i64 {
        loop {
            step = match step {
                Step::Get(k) => k(state),
                Step::Set(value, k) => {
                    state = value;
                    k(())
                }
                Step::Done(result) => return result,
            }
        }
    }

    pub(super) fn run(n: i64) -> i64 {
        handle(n, count_down(Box::new(Step::Done)))
    }

    pub(super) fn run_fused(n: i64) -> i64 {
        handle(n, fused())
    }
}

mod generic {
    use super::opaque;

    // The state is passed along: it is the last parameter of every continuation.
    fn get(state: i64, k: impl FnOnce(i64, i64) -> i64) -> i64 {
        k(opaque(state), state)
    }

    fn set(value: i64, k: impl FnOnce(i64) -> i64) -> i64 {
        k(opaque(value))
    }

    fn count_down(state: i64, k: impl FnOnce(i64, i64) -> i64) -> i64 {
        get(state, |count, state| match count {
            0 => k(0, state),
            _ => set(count - 1, |state| count_down(state, k)),
        })
    }

    pub(super) fn run(n: i64) -> i64 {
        count_down(n, |result, _| result)
    }
}
