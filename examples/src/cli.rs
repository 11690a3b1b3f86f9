//! What the example commands share: their arguments, input and output, and how they end.

use std::error::Error;
use std::fs::File;
use std::io::{self, BufReader, ErrorKind, Read, Write};
use std::path::Path;
use std::process::ExitCode;

use clap::Parser;
use encoding_rs_io::DecodeReaderBytesBuilder;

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

/// Opens `file`, or standard input if it is `-`, and gives its name and its text as UTF-8.
///
/// It follows a byte-order mark, such as Windows tools write before UTF-8 and UTF-16.
pub fn open(file: &Path) -> Result<(String, impl Read + use<>), String> {
    let (name, input): (String, Box<dyn Read>) = match file.display().to_string() {
        name if name == "-" => (String::from("standard input"), Box::new(io::stdin())),
        name => {
            let file = File::open(file).map_err(|error| format!("{name}: {error}"))?;
            (name, Box::new(file))
        }
    };
    let mut decoder = DecodeReaderBytesBuilder::new();
    let text = decoder.utf8_passthru(true).strip_bom(true).build(input);
    Ok((name, BufReader::new(text)))
}
