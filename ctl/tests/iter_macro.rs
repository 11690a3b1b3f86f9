//! `iter!`, and `try` bodies in both macros, under the lints of a strict crate.

#![cfg(feature = "macros")]
#![forbid(unsafe_code, unreachable_code)]
#![deny(warnings, unused, unused_results)]
#![deny(clippy::pedantic)]

use std::cell::RefCell;
use std::iter::FusedIterator;
use std::num::ParseIntError;
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::pin::pin;
use std::rc::Rc;
use std::task::{Context, Waker};

use ctl::{generator, iter, scope};

fn all<T>(items: impl FusedIterator<Item = T>) -> Vec<T> {
    items.collect()
}

fn message_of<T>(f: impl FnOnce() -> T) -> &'static str {
    let payload = catch_unwind(AssertUnwindSafe(f)).err().unwrap();
    *payload.downcast().unwrap()
}

#[test]
fn it_borrows_and_may_be_returned() {
    fn halves<'a, T>(items: &'a mut [T], log: &'a RefCell<u8>) -> impl Iterator<Item = &'a mut T> {
        iter! {
            for item in items.iter_mut().step_by(2) {
                *log.borrow_mut() += 1;
                yield item;
            }
        }
    }
    let (mut numbers, log) = ([1, 2, 3, 4, 5], RefCell::new(0));
    let items = halves(&mut numbers, &log);
    assert_eq!(*log.borrow(), 0);
    items.take(2).for_each(|n| *n = 0);
    assert_eq!((numbers, log.take()), ([0, 2, 0, 4, 5], 2));
}

#[test]
fn it_may_recur() {
    struct Tree(u8, Vec<Tree>);
    impl Tree {
        fn iter(&self) -> impl Iterator<Item = &u8> + '_ {
            iter! { yield &self.0; for child in &self.1 { for n in child.iter() { yield n; } } }
        }
    }
    let r#yield = Tree(1, vec![Tree(2, vec![Tree(3, vec![])]), Tree(4, vec![])]);
    assert_eq!(
        all(iter! { for &n in r#yield.iter() { yield n } }),
        [1, 2, 3, 4]
    );
}

#[test]
fn its_locals_go_at_the_end_or_with_a_drop_that_does_not_unwind() {
    struct Calm(#[expect(dead_code)] Rc<()>);
    impl Drop for Calm {
        fn drop(&mut self) {
            assert!(!std::thread::panicking());
        }
    }
    let count = Rc::new(());
    let start = || {
        let local = Calm(count.clone());
        iter! { let _local = local; yield; }
    };
    let (mut ended, mut dropped) = (start(), start());
    assert_eq!(
        (ended.nth(1), ended.next(), dropped.next()),
        (None, None, Some(()))
    );
    assert_eq!(Rc::strong_count(&count), 2);
    drop(dropped);
    assert_eq!(Rc::strong_count(&count), 1);
}

#[test]
fn a_body_may_return_never_end_or_never_yield() {
    assert_eq!(
        all(iter! { for n in 0..5 { if n == 2 { return } yield n } }),
        [0, 1]
    );
    assert!(iter! { loop { yield 1 } }.take(2).eq([1, 1]));
    assert!(all::<u8>(iter! {}).is_empty());
    assert_eq!(
        all(iter! { assert_eq!(vec![yield 1, yield 2].len(), 2); }),
        [1, 2]
    );
}

#[test]
fn a_panic_ends_it() {
    let mut items = iter! { yield 1; panic!("body") };
    assert_eq!((message_of(|| items.nth(1)), items.next()), ("body", None));
}

#[test]
fn it_nests_with_itself_and_with_generators_either_way() {
    let items = iter! {
        yield all(iter! { yield 1; yield 2 });
        yield all(generator! { [3, 4].map(|n| yield n).len().to_string().clear(); });
        let make = || generator! { yield all(iter! { yield 5 })[0] };
        yield all(make());
    };
    assert_eq!(all(items).concat(), [1, 2, 3, 4, 5]);
}

#[test]
fn a_generator_that_suspends_across_it_mixes_no_items() {
    let items = iter! {
        let outer = generator! {
            let emit = |n| yield n;
            for n in iter! { yield 1; emit(2); yield 3; } {
                yield 10 * n;
            }
        };
        for n in outer { yield n; }
    };
    assert_eq!(all(items), [10, 2, 30]);
}

#[test]
fn an_inner_future_may_await() {
    let items = iter! {
        let future = pin!(async { std::future::ready(1).await });
        yield future.poll(&mut Context::from_waker(Waker::noop())).is_ready();
    };
    assert_eq!(all(items), [true]);
}

#[test]
fn what_a_macro_hides_is_a_panic() {
    macro_rules! hidden {
        ($($tokens:tt)*) => { $($tokens)* };
    }
    let mut waits = iter! { yield 1; hidden!(std::future::pending::<()>().await); };
    assert!(message_of(|| waits.nth(1)).contains("use `ctl::AsyncGenerator`"));
    for polls in 1..=2 {
        let mut strays = iter! {
            let mut future = hidden!(Box::pin(async { yield 1 }));
            for _ in 0..polls {
                let _ = future.as_mut().poll(&mut Context::from_waker(Waker::noop()));
            }
        };
        assert!(message_of(|| strays.next()).contains("inside another future"));
    }
}

#[derive(Debug, PartialEq)]
enum Fault {
    Unparsed,
    Negative,
}

impl From<ParseIntError> for Fault {
    fn from(_: ParseIntError) -> Self {
        Self::Unparsed
    }
}

/// Expands to the same `try` body in each form, and gives their items.
macro_rules! in_each_form {
    ($($body:tt)*) => {{
        let forms: [Vec<Result<i32, Fault>>; 5] = [
            all(iter! { try { $($body)* } }),
            all(generator! { try { $($body)* } }),
            scope(|s| all(generator!(s => try { $($body)* }))),
            scope(|s| all(generator!(s => move try { $($body)* }))),
            scope(|s| all(generator!(s => { try { $($body)* } }))),
        ];
        assert!(forms.iter().all(|form| *form == forms[0]), "{forms:?}");
        forms.into_iter().next().unwrap()
    }};
}

#[test]
fn an_error_that_leaves_a_try_body_is_its_last_item() {
    let numbers = |text: &'static str| {
        in_each_form! {
            for word in text.split(' ') {
                match word.parse::<i32>()? {
                    0 => return Ok(()),
                    ..0 => return Err(Fault::Negative),
                    n => yield Ok(n),
                }
            }
        }
    };
    assert_eq!(numbers("1 2"), [Ok(1), Ok(2)]);
    assert_eq!(numbers("1 x 2"), [Ok(1), Err(Fault::Unparsed)]);
    assert_eq!(numbers("1 -1 2"), [Ok(1), Err(Fault::Negative)]);
    assert_eq!(numbers("1 0 2"), [Ok(1)]);
}

#[test]
fn a_question_mark_works_in_macro_arguments_and_a_yielded_error_ends_nothing() {
    let items = in_each_form! {
        yield Err(Fault::Negative);
        for word in ["1", "x"].iter().cycle() {
            yield Ok(format!("{}0", word.parse::<i32>()?).parse()?);
        }
    };
    assert_eq!(items, [Err(Fault::Negative), Ok(10), Err(Fault::Unparsed)]);
    assert_eq!(
        in_each_form! { loop { "x".parse::<u8>().map(drop).or(Err(Fault::Negative))?; } },
        [Err(Fault::Negative)]
    );
}

#[test]
fn the_locals_have_gone_when_the_error_arrives() {
    let cell = &RefCell::new(());
    let is_free = |item: Result<(), Fault>| (item.is_ok(), cell.try_borrow().is_ok());
    macro_rules! check {
        ($items:expr) => {
            assert!($items.map(is_free).eq([(true, false), (false, true)]))
        };
    }
    check!(iter! { try { let _held = cell.borrow_mut(); yield Ok(()); Err(Fault::Negative)?; } });
    scope(|s| {
        check!(
            generator!(s => try { let _held = cell.borrow_mut(); yield Ok(()); Err(Fault::Negative)?; })
        );
    });
}

#[test]
fn a_question_mark_that_is_not_the_bodys_needs_no_try() {
    let items = generator! {
        #[cfg(any())]
        "x".parse::<u8>()?;
        yield 0;
    };
    let others = iter! {
        fn first(text: &str) -> Option<u8> { text.get(..1)?.parse().ok() }
        yield ["12"].iter().find_map(|text| Some(first(text)? + 1));
    };
    assert_eq!((all(items), all(others)), (vec![0], vec![Some(2)]));
}
