//! Runs one program of the suite and prints its result, to be timed beside other languages.

use clap::builder::{PossibleValue, PossibleValuesParser, TypedValueParser};
use clap::error::ErrorKind;
use clap::{CommandFactory, Parser};
use ctl_benches::suite::{PROGRAMS, Program, Run, Style};

/// Several rivals recur as deep as their input, and cannot grow their stack as `ctl` does.
const RIVAL_STACK: usize = 1 << 30;

/// Runs one program of the effect-handlers benchmark suite, and prints its result.
#[derive(Debug, Parser)]
#[command(name = "suite", arg_required_else_help = true)]
struct Options {
    /// The program
    #[arg(value_name = "NAME", value_parser = programs())]
    program: Program,
    /// Its input
    #[arg(allow_negative_numbers = true)]
    n: i64,
    /// The version to run: ctl, or a rival such as boxed_cps or plain
    #[arg(long, value_name = "VERSION", default_value = "ctl")]
    with: String,
}

fn programs() -> impl TypedValueParser<Value = Program> {
    let names = PROGRAMS.map(
        |Program {
             name, small, large, ..
         }| {
            let cases = format!(
                "{} gives {}, and {} gives {}",
                small.0, small.1, large.0, large.1
            );
            PossibleValue::new(name).help(cases)
        },
    );
    PossibleValuesParser::new(names).map(|name| Program::named(&name).expect("the name is listed"))
}

impl Options {
    fn version(&self) -> Result<(Style, Run), String> {
        let Program {
            name,
            limit,
            versions,
            ..
        } = self.program;
        if !(0..=limit).contains(&self.n) {
            return Err(format!(
                "{name} takes an input from 0 to {limit}, not {}",
                self.n
            ));
        }
        let found = versions.iter().find(|(style, _)| style.id() == self.with);
        found.copied().ok_or_else(|| {
            let ids: Vec<&str> = versions.iter().map(|(style, _)| style.id()).collect();
            format!(
                "{name} has no version '{}'; it has {}",
                self.with,
                ids.join(", ")
            )
        })
    }
}

fn main() {
    let options = Options::parse();
    match options.version() {
        Ok((style, run)) if style.is_ctl() => println!("{}", run(options.n)),
        Ok((_, run)) => println!("{}", ctl::on_stack(RIVAL_STACK, || run(options.n))),
        Err(message) => Options::command()
            .error(ErrorKind::InvalidValue, message)
            .exit(),
    }
}
