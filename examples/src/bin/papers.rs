//! Runs the papers' programs: `cargo run --release --bin papers`.

use std::io::{self, ErrorKind};
use std::process::ExitCode;

use clap::Parser;
use ctl_examples::papers;
use ctl_examples::papers::command::{Failure, Options, execute};

fn main() -> ExitCode {
    match execute(&Options::parse(), &papers::all(), &mut io::stdout()) {
        Ok(()) => ExitCode::SUCCESS,
        Err(Failure::Mismatch) => ExitCode::FAILURE,
        Err(Failure::Unknown { name, nearest }) => {
            eprintln!("error: no program is named `{name}`");
            eprintln!("nearest: {} (`--list` gives all)", nearest.join(", "));
            ExitCode::from(2)
        }
        // The reader has seen enough, as in `papers | head`.
        Err(Failure::Output(error)) if error.kind() == ErrorKind::BrokenPipe => ExitCode::SUCCESS,
        Err(Failure::Output(error)) => {
            eprintln!("error: cannot write the output: {error}");
            ExitCode::FAILURE
        }
    }
}
