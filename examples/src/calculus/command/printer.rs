//! Writes results, and what a program prints between them.

use std::fmt::Display;
use std::io::{self, Write};

use crate::calculus::error::Error;
use crate::calculus::syntax::{Name, Phrase};

/// A failure before it has been placed in the source.
pub(super) enum Stop {
    Program(Error),
    Output(io::Error),
}

impl From<Error> for Stop {
    fn from(error: Error) -> Self {
        Self::Program(error)
    }
}

impl From<io::Error> for Stop {
    fn from(error: io::Error) -> Self {
        Self::Output(error)
    }
}

pub(super) struct Printer<'a> {
    out: &'a mut dyn Write,
    /// Whether the program is one term, whose result then stands alone.
    pub single: bool,
    /// Whether the program has printed part of a line.
    is_mid_line: bool,
}

impl<'a> Printer<'a> {
    pub fn new(out: &'a mut dyn Write, single: bool) -> Self {
        Self {
            out,
            single,
            is_mid_line: false,
        }
    }

    /// Writes `text` at once, since what comes next may take a while.
    pub fn print(&mut self, text: &str) -> Result<(), Stop> {
        self.is_mid_line = !text.ends_with('\n');
        self.out.write_all(text.as_bytes())?;
        Ok(self.out.flush()?)
    }

    /// Ends the line that the program has left open, if it has.
    pub fn end_line(&mut self) -> Result<(), Stop> {
        if self.is_mid_line {
            self.print("\n")
        } else {
            Ok(())
        }
    }

    /// Writes `text` on a line of its own.
    pub fn line(&mut self, text: impl Display) -> Result<(), Stop> {
        self.end_line()?;
        Ok(writeln!(self.out, "{text}")?)
    }

    /// Writes `x = 1` or `- : int`.
    pub fn result(
        &mut self,
        subject: Option<&Name>,
        sign: &str,
        result: impl Display,
    ) -> Result<(), Stop> {
        match self.single {
            true => self.line(result)?,
            false => self.line(format_args!("{} {sign} {result}", label(subject)))?,
        }
        Ok(self.out.flush()?)
    }

    /// Confirms a declaration, in the words of Caml Light.
    pub fn declared(&mut self, phrase: &Phrase) -> Result<(), Stop> {
        match phrase {
            Phrase::Types(declarations) => {
                for name in declarations.iter().filter_map(|it| it.ty.head()?.name()) {
                    self.print(&format!("Type {name} defined.\n"))?;
                }
                Ok(())
            }
            Phrase::Exception(it) => self.print(&format!("Exception {} defined.\n", it.name)),
            Phrase::Binding(_) | Phrase::Directive(_) => Ok(()),
        }
    }
}

/// What a line starts with: the variable that it is about, or `-`.
pub(super) fn label(subject: Option<&Name>) -> &str {
    subject.map_or("-", Name::text)
}
