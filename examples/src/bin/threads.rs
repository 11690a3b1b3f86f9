//! Cooperative threads with channels, over borrowed data: `cargo run --bin threads`.
//!
//! A thread is a coroutine, which yields a request whenever it needs the scheduler. A `scope` keeps
//! the coroutines, so threads may borrow whatever outlives `run`, with no `Arc` and no lock.

use std::cell::{Cell, RefCell};
use std::collections::{BTreeMap, VecDeque};
use std::io::Write;
use std::process::ExitCode;

use clap::Parser;
use ctl::{Coroutine, CoroutineState, Scope, Yielder, scope};
use ctl_examples::cli::{self, Outcome};

type Body<'env> = Box<dyn FnOnce(Thread<'_, 'env>) + 'env>;
type Condition<'env> = Box<dyn Fn() -> bool + 'env>;

enum Request<'env> {
    Spawn(Body<'env>),
    WaitUntil(Condition<'env>),
}

/// A running thread's way to its scheduler.
#[derive(Clone, Copy)]
struct Thread<'t, 'env>(&'t Yielder<Request<'env>>);

impl<'env> Thread<'_, 'env> {
    fn spawn(self, body: impl FnOnce(Thread<'_, 'env>) + 'env) {
        self.0.yield_(Request::Spawn(Box::new(body)));
    }

    /// Lets the others run, and goes on at a moment when `is_ready` holds.
    fn wait_until(self, is_ready: impl Fn() -> bool + 'env) {
        self.0.yield_(Request::WaitUntil(Box::new(is_ready)));
    }
}

/// A thread that is waiting for its turn.
struct Task<'s, 'env> {
    coroutine: Coroutine<'s, Request<'env>>,
    is_ready: Condition<'env>,
}

impl<'s, 'env> Task<'s, 'env> {
    fn new(s: &'s Scope<'s, 'env>, body: Body<'env>) -> Self {
        Self {
            coroutine: s.coroutine(|out, ()| body(Thread(out))),
            is_ready: Box::new(|| true),
        }
    }
}

#[derive(Debug, PartialEq)]
struct Deadlock {
    blocked: usize,
}

/// Runs `main` and all that it spawns, in turns. A deadlock unwinds the threads that are left.
fn run<'env>(main: impl FnOnce(Thread<'_, 'env>) + 'env) -> Result<(), Deadlock> {
    scope(|s| {
        let mut queue = VecDeque::from([Task::new(s, Box::new(main))]);
        while let Some(next) = queue.iter().position(|task| (task.is_ready)()) {
            let mut task = queue.remove(next).expect("it was just found");
            while let CoroutineState::Yielded(request) = task.coroutine.resume(()) {
                match request {
                    Request::Spawn(body) => queue.push_back(Task::new(s, body)),
                    Request::WaitUntil(is_ready) => {
                        queue.push_back(Task { is_ready, ..task });
                        break;
                    }
                }
            }
        }
        match queue.len() {
            0 => Ok(()),
            blocked => Err(Deadlock { blocked }),
        }
    })
}

/// A channel with room for one value.
#[derive(Default)]
struct Channel<T> {
    slot: RefCell<Option<T>>,
    closed: Cell<bool>,
}

impl<T> Channel<T> {
    fn send<'env>(&'env self, thread: Thread<'_, 'env>, value: T) {
        thread.wait_until(|| self.slot.borrow().is_none());
        assert!(!self.closed.get(), "sent on a closed channel");
        self.slot.replace(Some(value));
    }

    /// Gives `None` once the channel is closed and empty.
    fn receive<'env>(&'env self, thread: Thread<'_, 'env>) -> Option<T> {
        thread.wait_until(|| self.slot.borrow().is_some() || self.closed.get());
        self.slot.take()
    }

    fn close(&self) {
        self.closed.set(true);
    }
}

/// A pipeline of three threads, which pass slices of `text` and fill a local map.
fn count_words(text: &str) -> Result<BTreeMap<&str, usize>, Deadlock> {
    let (lines, words) = (Channel::default(), Channel::default());
    let mut counts = BTreeMap::new();
    run(|thread| {
        thread.spawn(|thread| {
            text.lines().for_each(|line| lines.send(thread, line));
            lines.close();
        });
        thread.spawn(|thread| {
            while let Some(line) = lines.receive(thread) {
                for word in line.split_whitespace() {
                    words.send(thread, word);
                }
            }
            words.close();
        });
        while let Some(word) = words.receive(thread) {
            *counts.entry(word).or_default() += 1;
        }
    })?;
    Ok(counts)
}

/// Runs a pipeline, two threads in turns and a deadlock, and checks each.
#[derive(Parser)]
#[command(name = "threads")]
struct Options {}

fn demonstrate(_: Options, out: &mut dyn Write) -> Outcome {
    let text = String::from("to be\nor not\nto be");
    let counts = count_words(&text).unwrap();
    let expected = [("be", 2), ("not", 1), ("or", 1), ("to", 2)];
    assert_eq!(counts, BTreeMap::from(expected));
    writeln!(out, "ok  a pipeline counts words: {counts:?}")?;

    let log = &RefCell::new(String::new());
    let finished = run(|thread| {
        for letters in ["abc", "123"] {
            thread.spawn(move |thread| {
                for letter in letters.chars() {
                    thread.wait_until(|| true);
                    log.borrow_mut().push(letter);
                }
            });
        }
    });
    assert_eq!((finished, log.borrow().as_str()), (Ok(()), "a1b2c3"));
    writeln!(out, "ok  two threads take turns: {}", log.borrow())?;

    let silent = Channel::<()>::default();
    let stuck = run(|thread| {
        let _guard = log.borrow_mut();
        silent.receive(thread);
    });
    assert_eq!(stuck, Err(Deadlock { blocked: 1 }));
    assert!(log.try_borrow_mut().is_ok());
    writeln!(
        out,
        "ok  a deadlock is reported, and the blocked thread's guard is released"
    )?;
    Ok(())
}

fn main() -> ExitCode {
    cli::run(demonstrate)
}
