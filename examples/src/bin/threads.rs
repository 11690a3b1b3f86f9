//! Cooperative threads with channels, over borrowed data: `cargo run --bin threads`.
//!
//! A thread is a `reset`. When it needs the scheduler it shifts, and the `reset` answers with the
//! request and the rest of the thread. A `scope` keeps those continuations, so threads may borrow
//! whatever outlives `run`, with no `Arc` and no lock.

use std::cell::{Cell, RefCell};
use std::collections::{BTreeMap, VecDeque};

use ctl::{Detached, Scope, reset, scope, shift};

type Task<'env> = Box<dyn FnOnce(&Thread<'_, 'env>) + 'env>;

enum Request<'env> {
    Spawn(Task<'env>),
    WaitUntil(Box<dyn Fn() -> bool + 'env>),
}

/// A running thread's way to its scheduler.
struct Thread<'t, 'env>(&'t dyn Fn(Request<'env>));

impl<'env> Thread<'_, 'env> {
    fn spawn(&self, task: impl FnOnce(&Thread<'_, 'env>) + 'env) {
        self.0(Request::Spawn(Box::new(task)));
    }

    /// Lets the others run, and goes on at a moment when `ready` holds.
    fn wait_until(&self, ready: impl Fn() -> bool + 'env) {
        self.0(Request::WaitUntil(Box::new(ready)));
    }
}

/// What a thread's `reset` answers: this, or `None` at its end.
struct Paused<'s, 'env>(Request<'env>, Detached<'s, (), Option<Self>>);

fn start<'s, 'env>(s: &'s Scope<'s, 'env>, task: Task<'env>) -> Option<Paused<'s, 'env>> {
    reset(move |p| {
        let pause = |request| shift(p, move |k| Some(Paused(request, s.keep(k))));
        task(&Thread(&pause));
        None
    })
}

#[derive(Debug, PartialEq)]
struct Deadlock {
    blocked: usize,
}

/// Runs `main` and all that it spawns, in turns. A deadlock unwinds the threads that are left.
fn run<'env>(main: impl FnOnce(&Thread<'_, 'env>) + 'env) -> Result<(), Deadlock> {
    let can_go_on = |Paused(request, _): &Paused<'_, 'env>| match request {
        Request::Spawn(_) => true,
        Request::WaitUntil(ready) => ready(),
    };
    scope(|s| {
        let mut queue = VecDeque::from_iter(start(s, Box::new(main)));
        while let Some(next) = queue.iter().position(can_go_on) {
            let Paused(request, k) = queue.remove(next).expect("it was just found");
            if let Request::Spawn(task) = request {
                queue.extend(start(s, task));
            }
            match k.resume(()) {
                // To spawn does not end a thread's turn.
                Some(paused @ Paused(Request::Spawn(_), _)) => queue.push_front(paused),
                paused => queue.extend(paused),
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
    fn send<'env>(&'env self, thread: &Thread<'_, 'env>, value: T) {
        thread.wait_until(|| self.slot.borrow().is_none());
        assert!(!self.closed.get(), "sent on a closed channel");
        self.slot.replace(Some(value));
    }

    /// Gives `None` once the channel is closed and empty.
    fn receive<'env>(&'env self, thread: &Thread<'_, 'env>) -> Option<T> {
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

fn main() {
    let text = String::from("to be\nor not\nto be");
    let counts = count_words(&text).unwrap();
    let expected = [("be", 2), ("not", 1), ("or", 1), ("to", 2)];
    assert_eq!(counts, BTreeMap::from(expected));
    println!("ok  a pipeline counts words: {counts:?}");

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
    println!("ok  two threads take turns: {}", log.borrow());

    let silent = Channel::<()>::default();
    let stuck = run(|thread| {
        let _guard = log.borrow_mut();
        silent.receive(thread);
    });
    assert_eq!(stuck, Err(Deadlock { blocked: 1 }));
    assert!(log.try_borrow_mut().is_ok());
    println!("ok  a deadlock is reported, and the blocked thread's guard is released");
}
