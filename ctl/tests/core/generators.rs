//! Generators as iterators.

use std::cell::RefCell;
use std::rc::Rc;

use ctl::{Generator, Yielder, reset, scope, shift};

use crate::support::{Trace, message_of, throw};

#[test]
fn the_body_runs_only_as_far_as_asked_and_stays_finished() {
    let trace = Trace::default();
    let inside = trace.clone();
    let mut items = Generator::new(move |out| {
        for n in 1..=2 {
            inside.note(n);
            out.yield_(n.to_string());
        }
        inside.note("end");
    });
    assert_eq!(trace.take(), "");
    assert_eq!(
        (items.next().unwrap(), trace.take()),
        ("1".into(), "1".into())
    );
    assert_eq!(items.by_ref().collect::<Vec<_>>(), ["2"]);
    assert_eq!(
        (items.next(), items.next(), trace.take()),
        (None, None, "2 end".into())
    );
}

#[test]
fn dropping_before_the_start_drops_the_captures_and_runs_nothing() {
    let trace = Trace::default();
    let (inside, captured) = (trace.clone(), trace.guard("captured"));
    drop(Generator::new(move |out| {
        inside.note("ran");
        out.yield_(captured);
    }));
    assert_eq!(trace.take(), "captured");
}

#[test]
fn a_panic_finishes_the_generator() {
    let mut items = Generator::<u8>::new(|_| throw("body"));
    assert_eq!(message_of(|| items.next()), "body");
    assert_eq!(items.next(), None);
}

#[test]
fn a_generator_walks_self() {
    struct Tree(Vec<Tree>, String);

    impl Tree {
        fn walk<'a>(&'a self, out: &Yielder<&'a str>) {
            self.0.iter().for_each(|child| child.walk(out));
            out.yield_(&self.1);
        }

        fn joined(&self) -> String {
            scope(|s| s.generator(|out| self.walk(out)).collect())
        }
    }
    let leaf = |name: &str| Tree(vec![], name.into());
    assert_eq!(Tree(vec![leaf("a"), leaf("b")], "c".into()).joined(), "abc");
}

#[test]
fn an_inner_generator_yields_to_an_outer_one() {
    let items = Generator::new(|outer| {
        scope(|s| {
            let inner = s.generator(|inner| {
                outer.yield_(1);
                inner.yield_(2);
                outer.yield_(3);
            });
            inner.for_each(|n| outer.yield_(10 * n));
        });
    });
    assert!(items.eq([1, 20, 3]));
}

#[test]
fn a_shift_crosses_a_running_generator() {
    let total = reset(|p: &ctl::Prompt<i32>| {
        scope(|s| {
            let ask = |n: i32| shift(p, move |k| k.resume(n * n) + 100);
            s.generator(move |out| (1..=3).for_each(|n| out.yield_(ask(n))))
                .sum()
        })
    });
    assert_eq!(total, 314);
}

#[test]
fn a_generator_cannot_be_entered_from_its_own_body() {
    let slot = Rc::new(RefCell::new(None::<Generator<bool>>));
    let own = Rc::downgrade(&slot);
    slot.replace(Some(Generator::new(move |out| {
        let is_refused = own.upgrade().unwrap().try_borrow_mut().is_err();
        out.yield_(is_refused);
    })));
    assert_eq!(slot.borrow_mut().as_mut().unwrap().next(), Some(true));
}
