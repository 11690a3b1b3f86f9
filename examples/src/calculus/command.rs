//! The `calculus` command.

use std::ffi::OsString;
use std::fmt::Display;
use std::fs::File;
use std::io::{self, Write};
use std::path::PathBuf;

use clap::{Args, Parser, Subcommand, ValueEnum};

use super::error::{Error, Fault};
use super::eval::Evaluator;
use super::scope::resolve;
use super::source::Source;
use super::steps::Reducer;
use super::syntax::{Phrase, Term, parse};
use super::translate::{anf, back, back_delimited, cps, cps_delimited};
use super::types::{Checker, System};

/// Runs, types and translates programs of an ML with shift, reset and staging.
#[derive(Debug, Parser)]
#[command(name = "calculus", version)]
pub struct Options {
    #[command(subcommand)]
    command: Command,
}

#[derive(Debug, Subcommand)]
enum Command {
    /// Run a program
    Eval {
        /// Print the reduction sequence instead
        #[arg(long)]
        steps: bool,
        #[command(flatten)]
        input: Input,
    },
    /// Infer principal types
    Type {
        /// The type system [default: the one that the program's operators call for]
        #[arg(long, value_enum)]
        system: Option<SystemName>,
        /// Print the constraints of the system of classifiers first
        #[arg(long)]
        constraints: bool,
        #[command(flatten)]
        input: Input,
    },
    /// Translate to the kernel language, an A-normal form
    Anf(Translation),
    /// Translate to continuation-passing style
    Cps(Translation),
}

#[derive(Debug, Args)]
struct Translation {
    /// Translate the result back to direct style
    #[arg(long)]
    back: bool,
    #[command(flatten)]
    input: Input,
}

#[derive(Debug, Args)]
#[group(required = true, multiple = false)]
struct Input {
    /// The program itself
    #[arg(short = 'e', value_name = "TERM", allow_hyphen_values = true)]
    term: Option<OsString>,
    /// The file that holds the program, or `-` for standard input
    file: Option<PathBuf>,
}

#[derive(Clone, Copy, Debug, ValueEnum)]
enum SystemName {
    /// Answer-type modification with let-polymorphism
    Atm,
    /// The hierarchy of shift and reset, with two levels or as many as the program has
    Hierarchy,
    /// Environment classifiers, for code generation
    Classifiers,
}

/// Why a command stopped.
#[derive(Debug)]
pub enum Failure {
    /// The input could not be read, or has an error. This is the text for the user.
    Input(String),
    /// The options contradict each other.
    Usage(&'static str),
    /// The output could not be written.
    Output(io::Error),
}

/// A failure before it has been placed in the source.
enum Stop {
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

/// Carries out a command. What it has written before a failure stands.
pub fn execute(options: &Options, out: &mut dyn Write) -> Result<(), Failure> {
    let input = match &options.command {
        Command::Type {
            system: Some(SystemName::Atm | SystemName::Hierarchy),
            constraints: true,
            ..
        } => {
            return Err(Failure::Usage(
                "only `--system classifiers` has `--constraints`",
            ));
        }
        Command::Eval { input, .. } | Command::Type { input, .. } => input,
        Command::Anf(translation) | Command::Cps(translation) => &translation.input,
    };
    let source = input.read()?;
    options
        .command
        .run(&source, out)
        .map_err(|stop| match stop {
            Stop::Program(error) => Failure::Input(source.report(&error)),
            Stop::Output(error) => Failure::Output(error),
        })
}

impl Input {
    fn read(&self) -> Result<Source, Failure> {
        let path = self.file.clone().unwrap_or_default();
        let name = path.display().to_string();
        let source = match &self.term {
            Some(term) => Source::read("<term>", term.as_encoded_bytes()),
            None if name == "-" => Source::read("<stdin>", io::stdin()),
            None => File::open(&path).and_then(|file| Source::read(&name, file)),
        };
        source.map_err(|error| Failure::Input(format!("error: cannot read `{name}`: {error}\n")))
    }
}

impl Command {
    fn run(&self, source: &Source, out: &mut dyn Write) -> Result<(), Stop> {
        let program = parse(source.text()?)?;
        let single = matches!(program[..], [Phrase { name: None, .. }]);
        let printer = &mut Printer { out, single };
        match *self {
            Self::Eval { steps: false, .. } => {
                let mut evaluator = Evaluator::default();
                for phrase in resolve(&program)? {
                    printer.result(&phrase, "=", evaluator.run(&phrase)?)?;
                }
                Ok(())
            }
            Self::Eval { steps: true, .. } => steps(&resolve(&program)?, printer),
            Self::Type {
                system,
                constraints,
                ..
            } => {
                let system = match system {
                    None if !constraints => System::of(&program),
                    Some(SystemName::Atm) => System::Atm,
                    Some(SystemName::Hierarchy) => {
                        System::Hierarchy(System::levels(&program).max(2))
                    }
                    Some(SystemName::Classifiers) | None => System::Classifiers,
                };
                types(
                    &resolve(&program)?,
                    Checker::new(system),
                    constraints,
                    printer,
                )
            }
            // The kernel language is part of direct style, so the way back changes nothing.
            Self::Anf(_) => printer.translation(program, anf),
            Self::Cps(Translation { back: false, .. }) => {
                let (levels, forward) = (
                    System::levels(&program),
                    if single { cps } else { cps_delimited },
                );
                printer.translation(program, |term| forward(term, levels))
            }
            Self::Cps(Translation { back: true, .. }) => {
                let mut terms = program.iter().flat_map(|phrase| phrase.term.subterms());
                if let Some(term) = terms.find(|term| term.level() > Some(1)) {
                    let message = "only the translation of level 1 has a way back";
                    return Err(Error::new(Fault::Unsupported, term.span(), message).into());
                }
                printer.translation(program, |term| match single {
                    true => back(&cps(term, 1)?),
                    false => back_delimited(&cps_delimited(term, 1)?),
                })
            }
        }
    }
}

fn steps(program: &[Phrase], printer: &mut Printer<'_>) -> Result<(), Stop> {
    let mut reducer = Reducer::default();
    for phrase in program {
        let mut first = true;
        reducer.run(phrase, |term| match std::mem::take(&mut first) {
            true => printer.result(phrase, "=", term),
            false => Ok(writeln!(printer.out, "~> {term}")?),
        })?;
    }
    Ok(())
}

fn types(
    program: &[Phrase],
    mut checker: Checker,
    constraints: bool,
    printer: &mut Printer<'_>,
) -> Result<(), Stop> {
    for phrase in program {
        if constraints {
            for line in checker.constraints(phrase)? {
                writeln!(printer.out, "{line}")?;
            }
        }
        printer.result(phrase, ":", checker.infer(phrase)?)?;
    }
    Ok(())
}

struct Printer<'a> {
    out: &'a mut dyn Write,
    /// Whether the program is one term, whose result then stands alone.
    single: bool,
}

impl Printer<'_> {
    fn result(&mut self, phrase: &Phrase, sign: &str, result: impl Display) -> Result<(), Stop> {
        match &phrase.name {
            _ if self.single => writeln!(self.out, "{result}")?,
            Some(name) => writeln!(self.out, "{name} {sign} {result}")?,
            None => writeln!(self.out, "- {sign} {result}")?,
        }
        // The next phrase may take a while.
        Ok(self.out.flush()?)
    }

    fn translation(
        &mut self,
        program: Vec<Phrase>,
        translate: impl Fn(&Term) -> Result<Term, Error>,
    ) -> Result<(), Stop> {
        for Phrase { name, term } in program {
            let term = translate(&term)?;
            match self.single {
                true => writeln!(self.out, "{term}")?,
                false => writeln!(self.out, "{}", Phrase { name, term })?,
            }
        }
        Ok(())
    }
}
