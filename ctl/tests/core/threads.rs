//! The ends of threads.

use std::cell::{Cell, RefCell};
use std::sync::mpsc;
use std::thread;

use ctl::{Generator, multi, reset, shift};

use crate::support::on_drop;

type Farewell = RefCell<Vec<Box<dyn std::any::Any>>>;

#[test]
fn destructors_of_thread_locals_may_drop_and_make_continuations() {
    thread_local! {
        static BEFORE_THE_POOL: Farewell = RefCell::default();
        static AFTER_THE_POOL: Farewell = RefCell::default();
    }
    let (sender, events) = mpsc::channel();
    let farewell = move || {
        let sender = sender.clone();
        let mut generator = Generator::new(move |out| {
            let _frame = on_drop(|| {
                let one_shot = reset(|p| 1 + shift(p, |k| k.resume(1)));
                let many = multi::reset(|p| multi::shift(p, |k| k.resume(1) + k.resume(2)));
                sender.send((one_shot, many)).unwrap();
            });
            out.yield_(());
        });
        generator.next();
        Box::new(generator)
    };
    let thread = thread::spawn(move || {
        BEFORE_THE_POOL.with_borrow(|_| ());
        multi::reset(|_| ());
        let (before, after) = (farewell(), farewell());
        BEFORE_THE_POOL.with_borrow_mut(|kept| kept.push(before));
        AFTER_THE_POOL.with_borrow_mut(|kept| kept.push(after));
    });
    thread.join().unwrap();
    assert_eq!(events.try_iter().collect::<Vec<_>>(), [(2, 3); 2]);
}

#[test]
fn a_prompt_that_is_made_as_the_thread_ends_is_new() {
    thread_local!(static EARLIER: Farewell = RefCell::default());
    thread_local!(static LATER: Farewell = RefCell::default());
    let (sender, answers) = mpsc::channel();
    let thread = thread::spawn(move || {
        EARLIER.with(|_| ());
        let old = multi::Prompt::<bool>::new();
        let farewell = |sender: mpsc::Sender<bool>| {
            let clashes = move || (0..9).any(|_| multi::Prompt::<String>::new().is_set());
            Box::new(on_drop(move || sender.send(old.reset(clashes)).unwrap()))
        };
        EARLIER.with_borrow_mut(|it| it.push(farewell(sender.clone())));
        LATER.with_borrow_mut(|it| it.push(farewell(sender)));
    });
    thread.join().unwrap();
    assert_eq!(answers.try_iter().collect::<Vec<_>>(), [false; 2]);
}

#[cfg(feature = "stage")]
#[test]
fn destructors_of_thread_locals_may_make_code_and_resume_inside_an_arena() {
    use ctl::stage::{arena, code};

    thread_local!(static EARLIER: Farewell = RefCell::default());
    thread_local!(static LATER: Farewell = RefCell::default());
    let (sender, sources) = mpsc::channel();
    let farewell = move || {
        let mut generator = Generator::new(|out| {
            arena(|| {
                let old = code!(1_u8);
                out.yield_(old);
                out.yield_(code!(old + 2));
            })
        });
        generator.next();
        let sender = sender.clone();
        Box::new(on_drop(move || {
            let (inside, outside) = (generator.next().unwrap(), code!(3_u8));
            sender.send(code!((inside, outside)).to_string()).unwrap();
        }))
    };
    let thread = thread::spawn(move || {
        EARLIER.with(|_| ());
        let _ = code!(0);
        EARLIER.with_borrow_mut(|it| it.push(farewell()));
        LATER.with_borrow_mut(|it| it.push(farewell()));
    });
    thread.join().unwrap();
    let sources = Vec::from_iter(sources.try_iter());
    assert_eq!(sources, ["(1_u8 + 2u8, 3_u8)"; 2]);
}

#[test]
fn a_resume_from_a_threads_own_stack_stays_there() {
    let distance = || {
        let here = 0_u8;
        let there = ctl::grow(|| std::ptr::from_ref(&std::hint::black_box(0_u8)).addr());
        there.abs_diff((&raw const here).addr())
    };
    let thread = thread::Builder::new().stack_size(4 << 20).spawn(distance);
    assert!(thread.unwrap().join().unwrap() < 16 << 10);
}

#[test]
fn threads_do_not_meet() {
    let work = |seed: u64| {
        let calls = Cell::new(0);
        let total: u64 = Generator::new(move |out| (0..500).for_each(|n| out.yield_(seed + n)))
            .map(|n| reset(|p| ctl::abort(p, n + calls.replace(1))))
            .sum();
        assert_eq!(total, 500 * seed + 124_750 + 499);
    };
    thread::scope(|s| (0..4).for_each(|seed| drop(s.spawn(move || work(seed)))));
}

#[test]
fn nested_resumes_start_on_a_small_thread_stack() {
    let nest = || {
        reset(|p| {
            (0..5000).for_each(|_| shift(p, |k| 1 + k.resume(())));
            0
        })
    };
    let thread = thread::Builder::new().stack_size(64 << 10).spawn(nest);
    assert_eq!(thread.unwrap().join().unwrap(), 5000);
}
