//! The prompt: reads phrases from a terminal until the end of its input.

use std::fmt::Display;
use std::io::Write;
use std::sync::atomic::Ordering;

use rustyline::DefaultEditor;
use rustyline::error::ReadlineError;

use super::Failure;
use super::printer::{Printer, Stop};
use super::session::Session;
use crate::calculus::limits::INTERRUPTED;
use crate::calculus::syntax::{Order, is_finished};

const GREETING: &str = "End each phrase with `;;`. Ctrl-C stops a phrase, and Ctrl-D leaves.\n";

pub(super) fn run(
    order: Order,
    out: &mut dyn Write,
    errors: &mut dyn Write,
) -> Result<(), Failure> {
    // While a line is being edited, Ctrl-C is a key. At any other time it is a signal.
    ctrlc::set_handler(|| INTERRUPTED.store(true, Ordering::Relaxed)).map_err(unreadable)?;
    let mut editor = DefaultEditor::new().map_err(unreadable)?;
    let (mut session, printer) = (Session::new(order), &mut Printer::new(out, false));
    let mut outcome = printer.print(GREETING);
    loop {
        match outcome.and(printer.end_line()) {
            Ok(()) => {}
            Err(Stop::Output(error)) => return Err(Failure::Output(error)),
            Err(Stop::Program(error)) => _ = write!(errors, "{}", session.source.report(&error)),
        }
        let Some(text) = read(&mut editor).map_err(unreadable)? else {
            return Ok(());
        };
        outcome = session.answer(&text, printer);
    }
}

/// The lines up to one that ends in `;;`, or `None` at the end of the input. They go into the history
/// as one entry.
fn read(editor: &mut DefaultEditor) -> rustyline::Result<Option<String>> {
    let mut text = String::new();
    loop {
        INTERRUPTED.store(false, Ordering::Relaxed);
        let line = editor.readline(if text.is_empty() { "# " } else { "  " });
        // A terminal that cannot edit lines has sent the signal instead, and has dropped its line.
        if INTERRUPTED.swap(false, Ordering::Relaxed) {
            text.clear();
        }
        match line {
            Ok(line) => {
                text.extend([&line, "\n"]);
                if is_finished(&text) {
                    break;
                }
            }
            Err(ReadlineError::Interrupted) => text.clear(),
            Err(ReadlineError::Eof) if text.is_empty() => return Ok(None),
            // As in a file, the last phrase needs no `;;`.
            Err(ReadlineError::Eof) => break,
            Err(error) => return Err(error),
        }
    }
    editor.add_history_entry(text.trim_end())?;
    Ok(Some(text))
}

fn unreadable(error: impl Display) -> Failure {
    Failure::Input(format!("error: cannot read the terminal: {error}\n"))
}
