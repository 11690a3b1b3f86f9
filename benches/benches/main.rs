//! Every benchmark, each beside its rival. `cargo bench -p ctl-benches -- --help` lists the options.

mod calculus;
mod everyday;
mod scaling;
mod search;
mod staging;
mod suite;
mod switching;

use std::path::Path;
use std::process::ExitCode;

use ctl_benches::harness::{self, Table};

/// What a user would ask first: a title, and the ids of a row's measure and rival.
#[rustfmt::skip]
const HEADLINES: [(&str, &str, &str); 13] = [
    ("a tree's walk as a `Generator`", "generator/ctl", "generator/own_stack"),
    ("a tree's walk as a `Generator`", "generator/ctl", "generator/boxed_cps"),
    ("a tree's walk as a `Generator`", "generator/ctl", "generator/genawaiter"),
    ("an item of `iter!`", "iter/ctl", "iter/genawaiter"),
    ("stopping a generator that owns a `Vec`, by `try_yield`", "stop/try_yield", "stop/whole"),
    ("a `Coroutine` round trip", "coroutine/ctl", "coroutine/corosensei"),
    ("a pending wait in a `Bridge`", "wait/bridge", "wait/async"),
    ("`shift` and `resume`", "switch/driven", "switch/boxed_cps"),
    ("`abort` through 1,000 frames that own nothing", "product_early/ctl", "product_early/plain"),
    ("`abort` through 1,000 frames with destructors", "abort/destructors", "abort/returning_destructors"),
    ("state as an effect, written as a trait", "countdown/ctl", "countdown/plain"),
    ("ten queens in a `Vec`, by `search`", "queens/fold", "queens/plain"),
    ("an interpreter staged into a compiler", "tak/compiled", "tak/by_hand"),
];

fn main() -> ExitCode {
    let mut table = Table::default();
    switching::rows(&mut table);
    everyday::rows(&mut table);
    search::rows(&mut table);
    suite::rows(&mut table);
    scaling::rows(&mut table);
    staging::rows(&mut table);
    calculus::rows(&mut table);
    for (title, ours, rival) in HEADLINES {
        table.headline(title, [ours, rival]);
    }
    harness::main(
        table,
        &Path::new(env!("CARGO_TARGET_TMPDIR")).with_file_name("criterion"),
    )
}
