//! Every benchmark, each beside its rival. `cargo bench -p ctl-benches -- --help` lists the options.

mod staging;

use std::path::Path;
use std::process::ExitCode;

use ctl_benches::harness::{self, Table};

fn main() -> ExitCode {
    let mut table = Table::default();
    staging::rows(&mut table);
    harness::main(
        table,
        &Path::new(env!("CARGO_TARGET_TMPDIR")).with_file_name("criterion"),
    )
}
