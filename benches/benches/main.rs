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

fn main() -> ExitCode {
    let mut table = Table::default();
    switching::rows(&mut table);
    everyday::rows(&mut table);
    search::rows(&mut table);
    suite::rows(&mut table);
    scaling::rows(&mut table);
    staging::rows(&mut table);
    calculus::rows(&mut table);
    harness::main(
        table,
        &Path::new(env!("CARGO_TARGET_TMPDIR")).with_file_name("criterion"),
    )
}
