//! A program built with `panic = "abort"`, where nothing can be unwound.

use std::process::Command;

use crate::{Ending, build};

const PROGRAM: &str = r#"
use std::future::pending;
use std::pin::pin;
use std::task::{Context, Waker};

use ctl::{AsyncGenerator, Bridge, Cont, Coroutine, Generator, abort, multi, reset, scope, shift};

fn poll_once(future: impl Future) {
    let _ = pin!(future).poll(&mut Context::from_waker(Waker::noop()));
}

struct Loud;
impl Drop for Loud {
    fn drop(&mut self) { eprintln!("dropped") }
}

fn main() {
    match std::env::args().nth(1).unwrap().as_str() {
        "leaks" => {
            let endless = Generator::new(|out| { let _frame = Loud; loop { out.yield_(1) } });
            assert_eq!(endless.take(3).sum::<i32>(), 3);
            reset(|p| { let _frame = Loud; shift(p, |k: Cont<(), _>| drop(k.detach())) });
            let borrowed_by_the_frames = Loud;
            multi::reset(move |p| {
                let _frame = (Loud, &borrowed_by_the_frames);
                multi::shift0(p, |k: multi::Cont<(), _>| drop(k.detach()))
            });
            ctl::atm::reset(|t| ctl::atm::shift::<(), (), ()>(t, drop));
            let _ = Coroutine::new(|out, ()| { let _frame = Loud; out.yield_(()) }).resume(());
            poll_once(Bridge::new(|a| { let _frame = Loud; a.await_(pending::<()>()) }));
            poll_once(AsyncGenerator::new(|out, _| { let _frame = Loud; out.yield_(()) }).next());
            poll_once(AsyncGenerator::<()>::new(|_, a| { let _frame = Loud; a.await_(pending()) }).next());
            Generator::new(|out| { let _frame = Loud; let _ = out.try_yield(()); out.yield_(()) }).next();
            Generator::new(|out| { let _frame = Loud; loop { let _ = out.try_yield(()); } }).next();
        }
        "returns" => {
            let polite = |out: &ctl::Yielder<()>| { let _frame = Loud; while out.try_yield(()).is_ok() {} };
            let waiting = |a: &ctl::Awaiter| { let _frame = Loud; let _ = a.try_await(pending::<()>()); };
            Generator::new(polite).next();
            poll_once(Bridge::new(waiting));
            poll_once(AsyncGenerator::new(move |out, _| polite(out)).next());
            scope(|s| {
                s.generator(polite).next();
                let mut forgotten = s.coroutine(|out, ()| polite(out));
                let _ = forgotten.resume(());
                std::mem::forget(forgotten);
                poll_once(s.bridge(waiting));
                poll_once(s.async_generator(|out, _| polite(out)).next());
                poll_once(s.async_generator::<()>(|_, a| waiting(a)).next());
            });
        }
        "scoped bridge" => scope(|s| poll_once(s.bridge(|a| a.await_(pending::<()>())))),
        "scoped stream" => scope(|s| poll_once(s.async_generator(|out, _| out.yield_(())).next())),
        "scoped, stubborn" => scope(|s| s.generator(|out| loop { let _ = out.try_yield(()); }).next().unwrap()),
        "finishes" => {
            let odd = ctl::search::solutions(|s| { let _frame = vec![0]; s.choose(0..).filter(|n| n % 2 == 1) });
            assert!(odd.take(2).eq([1, 3]));
            assert_eq!(multi::reset(|p| multi::shift(p, |k| k.resume(1) + k.resume(2))), 3);
            assert_eq!(scope(|s| s.generator(|out| out.yield_(1)).count()), 1);
            scope(|s| drop(s.generator(|out| out.yield_(1))));
        }
        "abort" => reset(|p| abort(p, ())),
        "drop" => reset(|p| shift(p, |k: Cont<(), _>| drop(k))),
        "multi" => multi::reset(|p| multi::shift0(p, |k: multi::Cont<(), _>| drop(k))),
        "scoped" => scope(|s| s.generator(|out| out.yield_(())).next().unwrap()),
        "kept" => scope(|s| reset(|p| shift(p, |k: Cont<(), _>| drop(s.keep(k))))),
        _ => unreachable!(),
    }
}
"#;

#[test]
#[cfg_attr(emulator = "qemu", ignore = "cargo cannot run under qemu")]
fn a_body_returns_if_it_can_or_leaks_if_it_borrows_nothing_and_any_other_discard_ends_the_process()
{
    let settings = r#"profile.dev = { panic = "abort", opt-level = 1, debug = false }"#;
    let folder = build(
        "aborting",
        "fast-discard",
        settings,
        &[("main.rs", PROGRAM)],
        &["build"],
    );
    let run = |case| {
        Ending::of(
            Command::new(folder.join("aborting"))
                .arg(case)
                .output()
                .unwrap(),
        )
    };
    run("leaks").is_quiet_success();
    run("finishes").is_quiet_success();
    let returns = run("returns");
    assert!(returns.status.success());
    assert_eq!(returns.errors, "dropped\n".repeat(8));
    for case in [
        "abort",
        "drop",
        "multi",
        "scoped",
        "kept",
        "scoped bridge",
        "scoped stream",
        "scoped, stubborn",
    ] {
        run(case).is_signal(
            libc::SIGABRT,
            &[
                "cannot discard a continuation under `panic = \"abort\"`",
                "try_yield",
            ],
        );
    }
}

/// Its frames have no landing pads, so a discard must not take them for frames that own nothing.
#[test]
#[cfg_attr(emulator = "qemu", ignore = "cargo cannot run under qemu")]
fn a_program_that_aborts_may_link_a_library_that_was_built_to_unwind() {
    let settings = "profile.dev = { opt-level = 1, debug = false }";
    let cargo = ["rustc", "--", "-Cpanic=abort"];
    let folder = build(
        "mixed",
        "fast-discard",
        settings,
        &[("main.rs", PROGRAM)],
        &cargo,
    );
    let run = |case| {
        Ending::of(
            Command::new(folder.join("mixed"))
                .arg(case)
                .output()
                .unwrap(),
        )
    };
    run("finishes").is_quiet_success();
    run("abort").is_signal(libc::SIGABRT, &[]);
}
