//! Every way to stop a body by return, for everything that has one.

use std::cell::Cell;
use std::future::pending;
use std::io::{self, BufWriter, Write};
use std::mem;
use std::sync::Mutex;

use ctl::{Cancelled, Discarded, Generator, Scope, Yielder, abort, reset, scope};

use crate::support::{Trace, catch, message_of, on_drop, poll, throw};

/// The two ways to suspend, whatever the body belongs to.
struct Ways<'a> {
    try_wait: &'a dyn Fn() -> Result<(), Cancelled>,
    wait: &'a dyn Fn(),
}

#[derive(Clone, Copy, Debug, PartialEq)]
enum Owner {
    Generator,
    Coroutine,
    Bridge,
    StreamThatYields,
    StreamThatAwaits,
}

trait Anything {}
impl<T> Anything for T {}

impl Owner {
    /// Runs `body` up to its first suspension.
    fn start<'s>(
        self,
        s: &'s Scope<'s, '_>,
        body: impl FnOnce(Ways) + 's,
    ) -> Box<dyn Anything + 's> {
        fn yielding(out: &Yielder<()>, body: impl FnOnce(Ways)) {
            body(Ways {
                try_wait: &|| out.try_yield(()),
                wait: &|| out.yield_(()),
            });
        }
        fn awaiting(awaiter: &ctl::Awaiter, body: impl FnOnce(Ways)) {
            body(Ways {
                try_wait: &|| awaiter.try_await(pending()),
                wait: &|| awaiter.await_(pending()),
            });
        }
        fn after<'s, T: 's, U>(
            mut owner: T,
            step: impl FnOnce(&mut T) -> U,
        ) -> Box<dyn Anything + 's> {
            step(&mut owner);
            Box::new(owner)
        }
        match self {
            Self::Generator => after(s.generator(|out| yielding(out, body)), Iterator::next),
            Self::Coroutine => after(s.coroutine(|out, ()| yielding(out, body)), |it| {
                it.resume(())
            }),
            Self::Bridge => after(s.bridge(|awaiter| awaiting(awaiter, body)), |it| poll(it)),
            Self::StreamThatYields => {
                after(s.async_generator(|out, _| yielding(out, body)), |it| {
                    poll(it.next())
                })
            }
            Self::StreamThatAwaits => after(
                s.async_generator::<()>(|_, awaiter| awaiting(awaiter, body)),
                |it| poll(it.next()),
            ),
        }
    }

    fn start_and_drop(self, body: impl FnOnce(Ways)) {
        scope(|s| drop(self.start(s, body)));
    }
}

/// Checks that `test` leaves these events, for each owner.
#[track_caller]
fn for_each_owner(events: &str, test: impl Fn(Owner, &Trace)) {
    use Owner::*;
    for owner in [
        Generator,
        Coroutine,
        Bridge,
        StreamThatYields,
        StreamThatAwaits,
    ] {
        let trace = Trace::default();
        test(owner, &trace);
        assert_eq!(trace.take(), events, "{owner:?}");
    }
}

fn polite(trace: &Trace) -> impl FnOnce(Ways) {
    move |ways| {
        let _frame = trace.guard("frame");
        trace.note(format!("{:?}", (ways.try_wait)()));
    }
}

#[test]
fn a_drop_lets_the_body_return_and_poisons_nothing() {
    for_each_owner("Err(Cancelled) frame dropped", |owner, trace| {
        let lock = Mutex::new(());
        owner.start_and_drop(|ways| {
            let _held = lock.lock();
            polite(trace)(ways);
        });
        trace.note("dropped");
        assert!(lock.try_lock().is_ok());
    });
}

#[test]
fn the_end_of_a_scope_cancels_what_is_forgotten_or_still_held() {
    let trace = &Trace::default();
    scope(|s| {
        let mut generator = s.generator(|out| trace.note(out.try_yield(()).is_err()));
        let mut coroutine = s.coroutine(|out, ()| (out.try_yield(()), trace.guard("result")));
        let mut bridge =
            s.bridge(|awaiter| trace.note(awaiter.try_await(pending::<()>()).is_err()));
        let _ = (generator.next(), coroutine.resume(()), poll(&mut bridge));
        mem::forget((generator, coroutine, bridge));
        trace.note("end");
    });
    assert_eq!(trace.take(), "end true result true");

    for_each_owner("end Err(Cancelled) frame", |owner, trace| {
        scope(|s| {
            let older = owner.start(s, polite(trace));
            mem::forget(s.generator::<()>(move |_| drop(older)));
            trace.note("end");
        });
    });
}

#[test]
fn a_body_is_cancelled_during_its_owners_panic() {
    for_each_owner("Err(Cancelled) frame owner", |owner, trace| {
        trace.note(message_of(|| {
            scope(|s| {
                let _started = owner.start(s, polite(trace));
                throw("owner")
            })
        }));
    });
}

#[test]
fn a_body_is_cancelled_from_a_destructor_during_a_discard() {
    for_each_owner("Err(Cancelled) frame", |owner, trace| {
        reset(|p| {
            let _cancels = on_drop(|| owner.start_and_drop(polite(trace)));
            abort(p, ())
        });
    });
}

#[test]
fn a_body_is_cancelled_under_a_callback_from_c() {
    #[allow(improper_ctypes_definitions)]
    #[inline(never)]
    extern "C" fn callback(ways: &Ways) -> bool {
        (ways.try_wait)().is_err()
    }
    for_each_owner("true", |owner, trace| {
        owner.start_and_drop(|ways| trace.note(callback(&ways)));
    });
}

/// Only the unwinder can tell that the thousandth error must not become a discard there.
#[cfg(all(unix, not(target_arch = "arm")))]
#[test]
fn c_may_call_back_thousands_of_times_after_a_cancel() {
    #[allow(improper_ctypes_definitions)]
    #[inline(never)]
    extern "C" fn sort(ways: &Ways) -> usize {
        (0..5000).filter(|_| (ways.try_wait)().is_err()).count()
    }
    for_each_owner("5000", |owner, trace| {
        owner.start_and_drop(|ways| trace.note(sort(&ways)));
    });
}

#[test]
fn a_cancelled_body_is_refused_at_once_and_discarded_if_it_insists() {
    for_each_owner("true true true", |owner, trace| {
        owner.start_and_drop(|ways| {
            trace.note((ways.try_wait)().is_err());
            trace.note((ways.try_wait)().is_err());
            trace.note(catch(ways.wait).unwrap_err().is::<Discarded>());
        });
    });
}

#[test]
fn a_loop_that_ignores_its_errors_is_discarded_in_the_end() {
    for_each_owner("frame true", |owner, trace| {
        let errors = Cell::new(0);
        owner.start_and_drop(|ways| {
            let _frame = trace.guard("frame");
            loop {
                errors.set(errors.get() + usize::from((ways.try_wait)().is_err()));
            }
        });
        trace.note((900..=1100).contains(&errors.get()));
    });
}

#[test]
fn any_number_of_destructors_may_try_during_a_discard() {
    for_each_owner("3000", |owner, trace| {
        let errors = Cell::new(0);
        owner.start_and_drop(|ways| {
            let count = || errors.set(errors.get() + usize::from((ways.try_wait)().is_err()));
            let _guards: Vec<_> = (0..3000).map(|_| on_drop(count)).collect();
            (ways.wait)();
        });
        trace.note(errors.get());
    });
}

#[test]
fn a_discard_from_further_out_refuses_the_bodies_that_it_unwinds() {
    for_each_owner("Err(Cancelled) frame", |owner, trace| {
        reset(|p| {
            owner.start_and_drop(|ways| {
                let _closer = on_drop(|| polite(trace)(ways));
                abort(p, ())
            });
            trace.note("the owner has gone on");
        });
    });
}

#[test]
fn a_panic_on_the_way_out_comes_out_of_the_drop() {
    for_each_owner("late", |owner, trace| {
        let fails = |ways: Ways| (ways.try_wait)().unwrap_or_else(|_| throw("late"));
        trace.note(message_of(|| owner.start_and_drop(fails)));
    });
}

#[test]
fn a_destructor_that_waits_during_its_own_panic_can_be_cancelled() {
    for_each_owner("Err(Cancelled) frame body", |owner, trace| {
        trace.note(message_of(|| {
            owner.start_and_drop(|ways| {
                let _closer = on_drop(|| polite(trace)(ways));
                throw("body")
            })
        }));
        assert!(!std::thread::panicking());
    });
}

#[test]
fn a_cancelled_body_may_run_generators_of_its_own() {
    for_each_owner("3", |owner, trace| {
        owner.start_and_drop(|ways| {
            let _ = (ways.try_wait)();
            trace.note(
                Generator::new(|out| while out.try_yield(()).is_ok() {})
                    .take(3)
                    .count(),
            );
        });
    });
}

#[test]
fn a_buffered_writer_gives_up_and_its_destructor_may_write() {
    struct Sink<'a>(Ways<'a>);
    impl Write for Sink<'_> {
        fn write(&mut self, _: &[u8]) -> io::Result<usize> {
            (self.0.try_wait)()?;
            Ok(1)
        }
        fn flush(&mut self) -> io::Result<()> {
            Ok(())
        }
    }
    for_each_owner("other error", |owner, trace| {
        owner.start_and_drop(|ways| {
            let mut writer = BufWriter::new(Sink(ways));
            writer.write_all(b"held back").unwrap();
            trace.note(writer.flush().unwrap_err().kind());
        });
    });
}

#[test]
fn a_refused_item_is_dropped() {
    let trace = &Trace::default();
    let items = |out: &Yielder<_>| {
        let _ = out.try_yield(trace.guard("sent"));
        let _ = out.try_yield(trace.guard("refused"));
        trace.note("end");
    };
    drop(scope(|s| s.generator(items).next()));
    assert_eq!(trace.take(), "refused end sent");
}
