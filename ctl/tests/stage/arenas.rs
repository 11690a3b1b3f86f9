//! Code is freed with its arena, and only with its own.

use std::cell::Cell;
use std::panic::catch_unwind;
use std::sync::mpsc::{Sender, channel};
use std::thread;

use ctl::Generator;
use ctl::stage::{Code, arena, code, genlet, reset0, shift0};

use crate::batch::{flat, panic_message};

fn is_freed<T>(code: Code<'_, T>) -> bool {
    format!("{code:?}") == "<freed code>"
}

/// Yields two pieces of code from inside one arena.
fn two_in_an_arena(n: u8) -> Generator<'static, Code<'static, u8>> {
    Generator::new(move |out| {
        arena(|| {
            out.yield_(code!(n));
            out.yield_(reset0(|_| code!(n + 1)));
        });
    })
}

#[test]
fn every_use_of_freed_code_panics() {
    let freed = arena(|| code!(|| 1_u8));
    let newer = arena(|| code!(|| 2_u8).to_string());
    assert_eq!(newer, "|| 2_u8");
    for message in [
        panic_message(|| freed.to_string()),
        panic_message(|| freed.to_fn("f")),
        panic_message(|| freed.compile()),
        panic_message(|| quote::quote!(#freed)),
        panic_message(|| arena(|| code!(#freed()))),
    ] {
        assert!(
            message.contains("`ctl::stage::arena` that has ended"),
            "{message}"
        );
    }
}

#[test]
fn arenas_nest() {
    let oldest = code!(1_u8);
    let (outer, inner) = arena(|| {
        let outer = code!(oldest + 2);
        let inner = arena(|| code!(outer * 3));
        assert_eq!(code!(outer - 1).to_string(), "1_u8 + 2u8 - 1u8");
        (outer, inner)
    });
    assert_eq!([oldest, outer, inner].map(is_freed), [false, true, true]);
}

#[test]
fn a_panic_ends_the_arena() {
    let inside = Cell::new(None);
    panic_message(|| {
        arena(|| {
            inside.set(Some(code!(1)));
            panic!("stop")
        })
    });
    assert!(is_freed(inside.get().unwrap()));
    assert_eq!(code!(2).to_string(), "2i32");
}

#[test]
fn interleaved_generators_keep_their_own_arenas() {
    let (mut first, mut second) = (two_in_an_arena(10), two_in_an_arena(20));
    let (a, b) = (first.next().unwrap(), second.next().unwrap());
    let between = code!(a + b);
    let (c, d) = (first.next().unwrap(), second.next().unwrap());

    assert!(first.next().is_none());
    assert_eq!([a, b, c, d].map(is_freed), [true, false, true, false]);
    drop(second);
    assert_eq!([b, d].map(is_freed), [true, true]);
    assert_eq!(between.to_string(), "10u8 + 20u8");
}

#[test]
fn a_suspended_arena_outlives_the_one_that_it_started_in() {
    let mut generator = two_in_an_arena(1);
    let (inside, outside) = arena(|| (generator.next().unwrap(), code!(0)));
    assert!(is_freed(outside));
    assert_eq!(inside.to_string(), "1u8");
}

#[test]
fn a_handler_runs_outside_the_arena_of_its_shift() {
    let code = reset0(|p| {
        arena(|| {
            let _ = genlet(p, code!(1));
            let _: Code<()> = shift0(p, |k| code!(if true { #(k.throw(code!())) } else { 2 }));
        });
        code!(3)
    });
    assert_eq!(
        flat(code),
        "{ let _t1 = 1i32; if true { 3i32 } else { 2i32 } }"
    );
}

#[test]
fn code_can_be_made_while_a_thread_exits() {
    struct Farewell(Sender<String>, Code<'static, u8>);
    impl Drop for Farewell {
        fn drop(&mut self) {
            let new =
                catch_unwind(|| arena(|| code!(1_u8 + 1).to_string()) + &code!(3).to_string());
            self.0.send(new.unwrap_or_default()).unwrap();
            self.0.send(format!("{:?}", self.1)).unwrap();
        }
    }
    thread_local! {
        static FAREWELL: Cell<Option<Farewell>> = const { Cell::new(None) };
        static SUSPENDED: Cell<Option<Generator<'static, Code<'static, u8>>>> = const { Cell::new(None) };
    }

    // Destructors run in an order that depends on first use, so try both.
    for is_used_first in [false, true] {
        let (sender, receiver) = channel();
        let thread = thread::spawn(move || {
            if is_used_first {
                FAREWELL.set(None);
                SUSPENDED.set(None);
            }
            FAREWELL.set(Some(Farewell(sender, code!(7))));
            let mut generator = two_in_an_arena(1);
            generator.next();
            SUSPENDED.set(Some(generator));
        });
        thread.join().unwrap();
        assert_eq!(receiver.recv().unwrap(), "1_u8 + 1u83i32");
        let old = receiver.recv().unwrap();
        assert!(old == "code!(7u8)" || old == "<freed code>", "{old}");
    }
}

/// Runs `innermost` inside so many nested `reset0`s.
fn nested<'g>(depth: usize, innermost: &mut dyn FnMut()) -> Code<'g, ()> {
    reset0(|_| match depth {
        0 => {
            innermost();
            code!()
        }
        _ => nested(depth - 1, innermost),
    })
}

#[test]
fn nested_points_find_the_arena_around_them() {
    let mut made = Vec::new();
    ctl::reset(|_| {
        arena(|| {
            let _ = nested(3, &mut || {
                let _ = arena(|| nested(3, &mut || made.push(code!(1))));
                assert!(is_freed(made[0]));
                made.push(code!(2));
            });
            assert!(!is_freed(made[1]));
        });
    });
    assert!(is_freed(made[1]));
}

#[test]
fn nested_points_follow_their_generator_into_another_arena() {
    let mut generator = Generator::new(|out| {
        let _ = nested(3, &mut || (0..2).for_each(|n: u8| out.yield_(code!(n))));
    });
    ctl::reset(|_| {
        arena(|| {
            let first = generator.next().unwrap();
            let second = ctl::reset(|_| arena(|| generator.next().unwrap()));
            assert_eq!([first, second].map(is_freed), [false, true]);
        });
    });
}

#[test]
fn nested_points_follow_a_throw_into_an_arena() {
    let (before, after) = (&Cell::new(None), &Cell::new(None));
    let throw_in_an_arena = || {
        reset0::<()>(|p| {
            nested(3, &mut || {
                before.set(Some(code!(1)));
                let _: Code<()> = shift0(p, |k| {
                    let _ = arena(|| k.throw(code!()));
                    let made = [before, after].map(|code| code.get().unwrap());
                    assert_eq!(made.map(is_freed), [false, true]);
                    code!()
                });
                after.set(Some(code!(2)));
            })
        })
    };
    let _ = ctl::reset(|_| arena(|| reset0(|_| throw_in_an_arena())));
    assert!(is_freed(before.get().unwrap()));
}
