//! What the behaviour tests share.

#![allow(dead_code, reason = "each test binary uses a part")]

use std::cell::RefCell;
use std::panic::{self, AssertUnwindSafe};
use std::pin::pin;
use std::rc::Rc;
use std::sync::Once;
use std::task::{Context, Poll, Waker};

/// A list of events, in order.
#[derive(Clone, Default)]
pub struct Trace(Rc<RefCell<Vec<String>>>);

/// Notes its name in a trace when it is dropped.
pub struct Guard(Trace, String);

/// Runs a closure when it is dropped.
pub struct OnDrop<F: FnOnce()>(Option<F>);

impl Trace {
    pub fn note(&self, event: impl ToString) {
        self.0.borrow_mut().push(event.to_string());
    }

    pub fn guard(&self, name: impl ToString) -> Guard {
        Guard(self.clone(), name.to_string())
    }

    /// The events since the last call, between spaces.
    pub fn take(&self) -> String {
        self.0.take().join(" ")
    }
}

impl Drop for Guard {
    fn drop(&mut self) {
        self.0.note(&self.1);
    }
}

pub fn on_drop<F: FnOnce()>(f: F) -> OnDrop<F> {
    OnDrop(Some(f))
}

impl<F: FnOnce()> Drop for OnDrop<F> {
    fn drop(&mut self) {
        self.0.take().unwrap()();
    }
}

/// Panics without the hook, which would print.
pub fn throw(message: &'static str) -> ! {
    panic::resume_unwind(Box::new(message))
}

pub fn catch<T>(f: impl FnOnce() -> T) -> std::thread::Result<T> {
    panic::catch_unwind(AssertUnwindSafe(f))
}

/// The message of the panic that `f` must raise.
#[track_caller]
pub fn message_of<T>(f: impl FnOnce() -> T) -> String {
    panic_of(f).0
}

/// The message of the panic that `f` must raise, and the `file:line` that the hook saw, if it ran.
#[track_caller]
pub fn panic_of<T>(f: impl FnOnce() -> T) -> (String, String) {
    thread_local!(static PLACE: RefCell<Option<String>> = const { RefCell::new(None) });
    static HOOK: Once = Once::new();
    HOOK.call_once(|| {
        let earlier = panic::take_hook();
        panic::set_hook(Box::new(move |info| {
            let at = info.location().unwrap();
            let place = format!("{}:{}", at.file(), at.line());
            let noted = PLACE.try_with(|it| it.borrow_mut().as_mut().map(|it| *it = place));
            if noted != Ok(Some(())) {
                earlier(info);
            }
        }));
    });
    let outer = PLACE.replace(Some(String::new()));
    let outcome = catch(f);
    let place = PLACE.replace(outer).unwrap();
    let Err(payload) = outcome else {
        panic!("there was no panic")
    };
    match payload.downcast::<String>() {
        Ok(message) => (*message, place),
        Err(payload) => (payload.downcast::<&str>().unwrap().to_string(), place),
    }
}

/// The caller's `file:line`, so many lines further down.
#[track_caller]
pub fn line_below(lines: u32) -> String {
    let here = panic::Location::caller();
    format!("{}:{}", here.file(), here.line() + lines)
}

/// Polls `future` once, with a waker that does nothing.
pub fn poll<F: Future>(future: F) -> Poll<F::Output> {
    pin!(future).poll(&mut Context::from_waker(Waker::noop()))
}

/// Is pending once, and then gives `value`.
pub async fn later<T>(value: T) -> T {
    let mut has_waited = false;
    let wait = |context: &mut Context| match std::mem::replace(&mut has_waited, true) {
        true => Poll::Ready(()),
        false => {
            context.waker().wake_by_ref();
            Poll::Pending
        }
    };
    std::future::poll_fn(wait).await;
    value
}
