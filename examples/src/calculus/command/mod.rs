//! The `calculus` command: its options, and where its input comes from.

mod batch;
mod printer;
mod prompt;
mod session;

use std::ffi::OsString;
use std::fs::File;
use std::io::{self, IsTerminal, Write};
use std::path::PathBuf;

use clap::{Args, CommandFactory, Parser, Subcommand, ValueEnum};

use super::limits;
use super::source::Source;
use super::syntax::Order;
use printer::Stop;

/// Runs, types and translates programs of an ML with shift, reset and staging.
///
/// With no command, on a terminal, it reads phrases at a prompt.
#[derive(Debug, Parser)]
#[command(
    name = "calculus",
    version,
    after_help = "Exit status: 0 on success, 1 for an error in the input, 2 for a wrong argument."
)]
pub struct Options {
    #[command(subcommand)]
    command: Option<Command>,
    /// Which operand is computed first
    #[arg(long, global = true, value_enum, default_value_t)]
    order: Order,
    /// Multiply the limits on steps, memory and size by this
    #[arg(long, global = true, value_name = "FACTOR", default_value = "1", value_parser = factor)]
    scale_limits: f64,
}

#[derive(Debug, Subcommand)]
enum Command {
    /// Run a program
    Eval {
        /// Print the reduction sequence instead
        #[arg(long)]
        steps: bool,
        /// Print the instructions first, and the machine's stacks after each step
        #[arg(long, conflicts_with = "steps")]
        machine: bool,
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

fn factor(text: &str) -> Result<f64, &'static str> {
    let factor = text.parse().ok().filter(|factor: &f64| *factor > 0.0);
    factor.ok_or("it must be a number above 0")
}

/// Why a command stopped.
#[derive(Debug)]
pub enum Failure {
    /// The input could not be read, or has an error. This is the text for the user.
    Input(String),
    /// The options ask for something impossible. This is the text for the user.
    Usage(String),
    /// The output could not be written.
    Output(io::Error),
}

/// Carries out a command. What it has written before a failure stands. Warnings go to `errors`, and
/// so do the errors at the prompt, which do not end it.
pub fn execute(
    options: &Options,
    out: &mut dyn Write,
    errors: &mut dyn Write,
) -> Result<(), Failure> {
    limits::scale(options.scale_limits);
    let Some(command) = &options.command else {
        if io::stdin().is_terminal() {
            return prompt::run(options.order, out, errors);
        }
        let help = Options::command().render_help();
        return Err(Failure::Usage(format!(
            "the prompt needs a terminal, so give a command\n\n{help}"
        )));
    };
    let input = match command {
        Command::Type {
            system: Some(SystemName::Atm | SystemName::Hierarchy),
            constraints: true,
            ..
        } => {
            return Err(Failure::Usage(
                "only `--system classifiers` has `--constraints`".into(),
            ));
        }
        Command::Eval { input, .. } | Command::Type { input, .. } => input,
        Command::Anf(translation) | Command::Cps(translation) => &translation.input,
    };
    let source = input.read()?;
    batch::run(command, options.order, &source, out, errors).map_err(|stop| match stop {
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
