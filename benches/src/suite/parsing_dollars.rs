//! Counts the dollars on lines of 0 to `n` of them, under handlers for emit, stop and read.

use std::cell::Cell;

use corosensei::CoroutineResult;
use ctl::Prompt;

use super::{Program, Style, opaque};
use crate::bare;
use crate::handler::handle;

pub(super) const PROGRAM: Program = Program {
    name: "parsing_dollars",
    many_shot: false,
    small: (10, 55),
    large: (20_000, 200_010_000),
    timed: (1000, 500_500),
    limit: u32::MAX as i64,
    versions: &[
        (Style::Ctl, with_ctl),
        (Style::CtlSwitching, with_ctl_switching),
        (Style::BoxedCps, boxed::run),
        (Style::GenericCps, generic),
        (Style::Corosensei, with_corosensei),
        (Style::Plain, plain),
    ],
};

fn with_ctl(n: i64) -> i64 {
    trait Read {
        fn read(&self) -> u8;
    }
    trait Emit {
        fn emit(&self, count: i64);
    }
    trait Stop {
        fn stop(&self) -> !;
    }

    struct Sum(Cell<i64>);
    struct Feed<'a, S>(Cell<Input>, &'a S);

    impl Emit for Sum {
        fn emit(&self, count: i64) {
            self.0.set(self.0.get() + count);
        }
    }

    impl Stop for Prompt<'_, ()> {
        fn stop(&self) -> ! {
            ctl::abort(self, ())
        }
    }

    impl<S: Stop> Read for Feed<'_, S> {
        fn read(&self) -> u8 {
            let mut input = self.0.get();
            let code = input.next().unwrap_or_else(|| self.1.stop());
            self.0.set(input);
            opaque(code.into()) as u8
        }
    }

    fn body(input: &impl Read, out: &impl Emit, exit: &impl Stop) {
        parse(|| input.read(), |count| out.emit(count));
        exit.stop()
    }
    let sum = Sum(Cell::new(0));
    ctl::reset(|exit| body(&Feed(Cell::new(Input::new(n)), exit), &sum, exit));
    sum.0.get()
}

fn with_ctl_switching(n: i64) -> i64 {
    let mut total = 0;
    let mut input = Input::new(n);
    handle(
        |emit| {
            ctl::reset(|stop| {
                handle(
                    |read| {
                        parse(|| read.yield_(()), |count| emit.yield_(count));
                        ctl::abort(stop, ())
                    },
                    |()| input.next().unwrap_or_else(|| ctl::abort(stop, ())),
                )
            })
        },
        |count: i64| total += count,
    );
    total
}

/// Returns at a character that it does not know, for its caller to stop.
fn parse(mut read: impl FnMut() -> u8, mut emit: impl FnMut(i64)) {
    let mut count = 0;
    loop {
        match read() {
            b'$' => count += 1,
            b'\n' => emit(std::mem::take(&mut count)),
            _ => return,
        }
    }
}

/// The state of the handler for read.
#[derive(Clone, Copy)]
struct Input {
    last_line: i64,
    line: i64,
    left: i64,
}

impl Input {
    fn new(last_line: i64) -> Self {
        Self {
            last_line,
            line: 0,
            left: 0,
        }
    }
}

impl Iterator for Input {
    type Item = u8;

    fn next(&mut self) -> Option<u8> {
        if self.line > self.last_line {
            None
        } else if self.left == 0 {
            self.line += 1;
            self.left = self.line;
            Some(b'\n')
        } else {
            self.left -= 1;
            Some(b'$')
        }
    }
}

fn with_corosensei(n: i64) -> i64 {
    let mut total = 0;
    let mut input = Input::new(n);
    bare::handle(
        |emit| {
            bare::drive(
                |read| parse(|| read.suspend(()), |count| emit.suspend(count)),
                |parser| {
                    let mut code = 0;
                    while let CoroutineResult::Yield(()) = parser.resume(code)
                        && let Some(next) = input.next()
                    {
                        code = next;
                    }
                },
            );
        },
        |count| total += count,
    );
    total
}

fn plain(n: i64) -> i64 {
    let mut total = 0;
    let mut input = Input::new(n);
    parse(
        || opaque(input.next().unwrap_or(0).into()) as u8,
        |count| total += count,
    );
    total
}

fn generic(n: i64) -> i64 {
    // The total is passed along, and to stop is to return it. Closures that capture by reference,
    // or stay out of line, would keep the optimiser from making a loop of this.
    #[inline(always)]
    fn read(input: &mut Input, total: i64, k: impl FnOnce(u8, &mut Input, i64) -> i64) -> i64 {
        match input.next() {
            Some(code) => k(opaque(code.into()) as u8, input, total),
            None => total,
        }
    }
    #[inline(always)]
    fn emit(count: i64, total: i64, k: impl FnOnce(i64) -> i64) -> i64 {
        k(total + count)
    }
    fn parse(count: i64, input: &mut Input, total: i64) -> i64 {
        read(input, total, move |code, input, total| match code {
            b'$' => parse(count + 1, input, total),
            b'\n' => emit(count, total, move |total| parse(0, input, total)),
            _ => total,
        })
    }
    parse(0, &mut Input::new(n), 0)
}

mod boxed {
    use super::Input;

    enum Step {
        Read(Box<dyn FnOnce(u8) -> Step>),
        Emit(i64, Box<dyn FnOnce() -> Step>),
        Stop,
    }

    /// It never returns, so it takes no continuation.
    fn parse(count: i64) -> Step {
        Step::Read(Box::new(move |code| match code {
            b'$' => parse(count + 1),
            b'\n' => Step::Emit(count, Box::new(|| parse(0))),
            _ => Step::Stop,
        }))
    }

    /// One loop serves for all three handlers, which spares it the forwarding between them.
    pub(super) fn run(n: i64) -> i64 {
        let (mut input, mut total) = (Input::new(n), 0);
        let mut step = parse(0);
        loop {
            step = match step {
                Step::Read(k) => input.next().map_or(Step::Stop, k),
                Step::Emit(count, k) => {
                    total += count;
                    k()
                }
                Step::Stop => return total,
            }
        }
    }
}
