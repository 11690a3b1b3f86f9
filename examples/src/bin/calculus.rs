//! Runs, types and translates the papers' terms: `cargo run --release --bin calculus -- --help`.

use std::io::{self, BufWriter, ErrorKind, Write};
use std::process::ExitCode;

use clap::Parser;
use ctl_examples::calculus::command::{Failure, Options, execute};

fn main() -> ExitCode {
    let mut out = BufWriter::new(io::stdout().lock());
    let result = execute(&Options::parse(), &mut out, &mut io::stderr());
    let flushed = out.flush().map_err(Failure::Output);
    let (message, status) = match result.and(flushed) {
        Ok(()) => return ExitCode::SUCCESS,
        // The reader has seen enough, as in `calculus eval --steps FILE | head`.
        Err(Failure::Output(error)) if error.kind() == ErrorKind::BrokenPipe => {
            return ExitCode::SUCCESS;
        }
        Err(Failure::Output(error)) => (format!("error: cannot write the output: {error}\n"), 1),
        Err(Failure::Input(report)) => (report, 1),
        Err(Failure::Usage(message)) => (format!("error: {message}\n"), 2),
    };
    // With standard error closed as well, the status is all that is left to give.
    _ = io::stderr().write_all(message.as_bytes());
    ExitCode::from(status)
}
