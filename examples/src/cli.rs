//! What the example commands share: their arguments, their output, and how they end.
//!
//! The crates `sorting-network` and `polynomial` include this file, so it uses nothing but clap.

use std::error::Error;
use std::io::{self, ErrorKind, Write};
use std::process::ExitCode;

use clap::Parser;

/// How a command ends. An error is printed, and makes the status 1.
pub type Outcome = Result<(), Box<dyn Error>>;

/// Reads the command line, and runs `command` with the options and standard output.
///
/// A closed pipe is no error. It means that the reader has seen enough, as in `command | head`.
pub fn run<O: Parser>(command: impl FnOnce(O, &mut dyn Write) -> Outcome) -> ExitCode {
    let mut out = io::stdout();
    match command(O::parse(), &mut out).and_then(|()| Ok(out.flush()?)) {
        Err(error) if error.downcast_ref().map(io::Error::kind) != Some(ErrorKind::BrokenPipe) => {
            let _ = writeln!(io::stderr(), "error: {error}");
            ExitCode::FAILURE
        }
        _ => ExitCode::SUCCESS,
    }
}
