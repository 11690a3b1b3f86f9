//! Tests that leak on purpose.

use std::sync::mpsc;
use std::{mem, ptr, thread};

use ctl::{Generator, reset};

use crate::support::{Trace, poll};
use crate::{Step, pause};

#[test]
fn a_forgotten_stack_is_never_reused() {
    let (sender, addresses) = mpsc::channel();
    mem::forget(reset(move |p| {
        let canary = [0xAB_u8; 64];
        sender.send(&raw const canary).unwrap();
        pause(p);
        std::hint::black_box(&canary);
        Step::Done
    }));
    let mut others: Vec<_> = (0..1000)
        .map(|_| Generator::new(|out| out.yield_([0_u8; 512])))
        .collect();
    others
        .iter_mut()
        .for_each(|other| assert!(other.next().is_some()));
    drop(others);
    // SAFETY: the frame was leaked, and so lives for good.
    let canary = unsafe { ptr::read_volatile(addresses.recv().unwrap()) };
    assert_eq!(canary, [0xAB; 64]);
}

#[test]
fn a_forgotten_async_generator_ends_with_its_scope() {
    let trace = &Trace::default();
    ctl::scope(|s| {
        let mut items = s.async_generator(|out, _| trace.note(out.try_yield(()).is_err()));
        assert!(poll(items.next()).is_ready());
        mem::forget(items);
        trace.note("end");
    });
    assert_eq!(trace.take(), "end true");
}

#[test]
fn a_scoped_thread_may_borrow_from_a_leaked_stack_after_its_thread_has_ended() {
    let (go, wait) = mpsc::channel();
    let (report, result) = mpsc::channel();
    let owner = thread::spawn(move || {
        let mut generator = Generator::new(move |out| {
            let borrowed = &std::hint::black_box([3_u32; 100]);
            thread::scope(|s| {
                s.spawn(move || {
                    wait.recv()
                        .map(|()| report.send(borrowed.iter().sum::<u32>()))
                });
                out.yield_(());
            });
        });
        generator.next();
        mem::forget(generator);
    });
    owner.join().unwrap();
    go.send(()).unwrap();
    assert_eq!(result.recv(), Ok(300));
}
