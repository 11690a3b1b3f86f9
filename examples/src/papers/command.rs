//! The `papers` command.

use std::io::{self, Write};

use clap::Parser;

use super::Program;

/// Runs the papers' programs, and compares each result with the expected one.
///
/// Where a paper prints a result, that is what is expected, but for the order of evaluation. The
/// answers to most exercises, and the results of programs that a paper only describes, are this
/// project's own.
#[derive(Debug, Parser)]
#[command(
    name = "papers",
    after_help = "Exit status: 0 if every result agrees, 1 if one differs, 2 for a wrong argument."
)]
pub struct Options {
    /// Take only the programs whose name contains one of these, or whose paper is one of these
    #[arg(value_name = "NAME")]
    filters: Vec<String>,
    /// List the programs instead of running them
    #[arg(long)]
    list: bool,
    /// Print a program's source
    #[arg(long, value_name = "NAME", conflicts_with_all = ["filters", "list"])]
    show: Option<String>,
}

/// Why the command did not succeed.
#[derive(Debug)]
pub enum Failure {
    /// A result differs from the expected one. The output says which.
    Mismatch,
    /// No program goes by the name that was given.
    Unknown {
        /// That name.
        name: String,
        /// The names most like it, nearest first.
        nearest: Vec<&'static str>,
    },
    /// The output could not be written.
    Output(io::Error),
}

impl From<io::Error> for Failure {
    fn from(error: io::Error) -> Self {
        Self::Output(error)
    }
}

/// Does to `programs` what `options` ask.
pub fn execute(
    options: &Options,
    programs: &[&Program],
    out: &mut impl Write,
) -> Result<(), Failure> {
    if let Some(name) = &options.show {
        return show(name, programs, out);
    }
    let chosen = select(&options.filters, programs)?;
    if options.list {
        for program in chosen {
            writeln!(out, "{program}")?;
        }
        return Ok(());
    }
    run(&chosen, out)
}

fn run(programs: &[&Program], out: &mut impl Write) -> Result<(), Failure> {
    let labels: Vec<String> = programs.iter().map(ToString::to_string).collect();
    let width = labels.iter().map(String::len).max().unwrap_or(0);
    let mut differing = 0;
    for (program, label) in programs.iter().zip(labels) {
        let outcome = program.run();
        let agrees = outcome.result.trim_end() == program.expected.trim_end();
        let verdict = if agrees { "ok" } else { "FAIL" };
        let heading = format!("{verdict:<4}  {label:<width$}");
        write_after(&heading, &outcome.result, out)?;
        if !agrees {
            differing += 1;
            let heading = format!("      {:>width$}", "expected");
            write_after(&heading, program.expected, out)?;
        }
        write_indented(&outcome.code.unwrap_or_default(), out)?;
    }
    let total = programs.len();
    writeln!(out, "\n{} of {total} results agree", total - differing)?;
    match differing {
        0 => Ok(()),
        _ => Err(Failure::Mismatch),
    }
}

/// Writes one line of text beside its heading, and several lines under it.
fn write_after(heading: &str, text: &str, out: &mut impl Write) -> io::Result<()> {
    match text.trim_end() {
        text if text.contains('\n') => {
            writeln!(out, "{}", heading.trim_end())?;
            write_indented(text, out)
        }
        text => writeln!(out, "{heading}  {text}"),
    }
}

fn write_indented(text: &str, out: &mut impl Write) -> io::Result<()> {
    text.lines()
        .try_for_each(|line| writeln!(out, "{}", format!("          {line}").trim_end()))
}

/// Shows every program of that name: two papers may each have one.
fn show(name: &str, programs: &[&Program], out: &mut impl Write) -> Result<(), Failure> {
    let mut named = programs.to_vec();
    named.retain(|program| program.name == normalize(name));
    if named.is_empty() {
        return Err(unknown(name, programs.iter().map(|program| program.name)));
    }
    for (index, program) in named.into_iter().enumerate() {
        if index > 0 {
            writeln!(out)?;
        }
        let (paper, section, path) = (program.paper.name(), program.section, program.path);
        writeln!(out, "// {paper} {section}, in {path}\n")?;
        writeln!(out, "{}", program.source())?;
    }
    Ok(())
}

fn select<'a>(filters: &[String], programs: &[&'a Program]) -> Result<Vec<&'a Program>, Failure> {
    let matches = |filter: &str, program: &Program| {
        let filter = normalize(filter);
        program.name.contains(&filter) || normalize(program.paper.name()) == filter
    };
    for filter in filters {
        if !programs.iter().any(|program| matches(filter, program)) {
            let names = programs.iter().flat_map(|p| [p.name, p.paper.name()]);
            return Err(unknown(filter, names));
        }
    }
    let mut chosen = programs.to_vec();
    chosen.retain(|p| filters.is_empty() || filters.iter().any(|filter| matches(filter, p)));
    Ok(chosen)
}

/// Lets `Same-Fringe` and `"same fringe"` stand for `same_fringe`.
fn normalize(name: &str) -> String {
    name.trim().to_lowercase().replace(['-', ' '], "_")
}

fn unknown(name: &str, known: impl Iterator<Item = &'static str>) -> Failure {
    let wanted = normalize(name);
    let likeness = |candidate: &str| {
        let bonus = f64::from(candidate.contains(&wanted));
        bonus + strsim::jaro_winkler(&wanted, candidate)
    };
    let mut nearest: Vec<_> = known.collect();
    nearest.sort_by(|a, b| likeness(b).total_cmp(&likeness(a)).then(a.cmp(b)));
    nearest.dedup();
    nearest.truncate(3);
    Failure::Unknown {
        name: name.to_owned(),
        nearest,
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::papers::{Outcome, programs};

    programs! {
        in "command.rs":
        Tutorial "1" right => "[1]",
        Tutorial "2" wrong => "3",
        Staging "3.1" listing => "a\nb",
        Staging "3.2" broken => "()",
    }

    fn right() -> Vec<i32> {
        vec![1]
    }

    fn wrong() -> i32 {
        2
    }

    fn listing() -> Outcome {
        Outcome::text("a\nb\n").with_code("fn f() {\n    1\n}\n")
    }

    fn broken() {
        std::panic::resume_unwind(Box::new(()))
    }

    fn papers(args: &[&str]) -> (Result<(), Failure>, String) {
        let options = Options::parse_from(["papers"].iter().chain(args));
        let mut out = Vec::new();
        let result = execute(&options, &Vec::from_iter(PROGRAMS), &mut out);
        (result, String::from_utf8(out).unwrap())
    }

    #[test]
    fn a_mismatch_or_a_panic_fails_and_the_rest_still_run() {
        let (result, out) = papers(&[]);
        assert!(matches!(result, Err(Failure::Mismatch)));
        let expected = "\
ok    tutorial    1      right    [1]
FAIL  tutorial    2      wrong    2
                        expected  3
ok    staging     3.1    listing
          a
          b
          fn f() {
              1
          }
FAIL  staging     3.2    broken   a panic
                        expected  ()

2 of 4 results agree
";
        assert_eq!(out, expected);
    }

    #[test]
    fn one_unknown_filter_among_several_runs_nothing() {
        let (result, out) = papers(&["right", "wrnog"]);
        assert!(matches!(result, Err(Failure::Unknown { nearest, .. }) if nearest[0] == "wrong"));
        assert_eq!(out, "");
    }
}
