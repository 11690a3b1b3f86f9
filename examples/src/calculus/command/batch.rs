//! What each command does with a whole program, phrase by phrase.

use std::io::Write;

use super::printer::{Printer, Stop};
use super::{Command, SystemName, Translation};
use crate::calculus::error::{Error, Fault, Result};
use crate::calculus::library::Library;
use crate::calculus::machine::Machine;
use crate::calculus::scope::Scope;
use crate::calculus::source::Source;
use crate::calculus::steps::Reducer;
use crate::calculus::syntax::{
    AnswerTypes, Binding, Kind, Literal, Order, Phrase, Program, Term, Variables,
};
use crate::calculus::translate::{anf, back, back_delimited, cps, cps_delimited};
use crate::calculus::types::{Checker, System};

type Done = std::result::Result<(), Stop>;

/// Carries out `command` on every phrase up to the first error, of whatever kind.
pub(super) fn run(
    command: &Command,
    order: Order,
    source: &Source,
    out: &mut dyn Write,
    errors: &mut dyn Write,
) -> Done {
    let variables = match command {
        Command::Eval { .. } | Command::Type { .. } => Variables::Bound,
        Command::Anf(_) | Command::Cps(_) => Variables::Free,
    };
    let Program { phrases, error } = source.program(variables);
    let mut answered = phrases
        .iter()
        .filter(|it| !matches!(it, Phrase::Directive(_)));
    let single = matches!(
        (answered.next(), answered.next(), &error),
        (Some(Phrase::Binding(only)), None, None) if *only.pattern.kind() == Kind::Wildcard
    );
    let printer = &mut Printer::new(out, single);
    let done = match *command {
        Command::Eval { steps: true, .. } => reduce(&phrases, order, printer),
        Command::Eval { machine, .. } => evaluate(&phrases, order, machine, printer),
        Command::Type {
            system,
            constraints,
            ..
        } => {
            let system = match system {
                None if !constraints => System::of(&phrases),
                Some(SystemName::Atm) => System::Atm,
                Some(SystemName::Hierarchy) => System::Hierarchy(System::levels(&phrases).max(2)),
                Some(SystemName::Classifiers) | None => System::Classifiers,
            };
            infer(&phrases, Checker::new(system, order), constraints, printer)
        }
        // The kernel language is part of direct style, so the way back changes nothing.
        Command::Anf(_) => translate(&phrases, printer, |term| anf(term, order)),
        Command::Cps(Translation { back: false, .. }) => {
            let (levels, forward) = (
                System::levels(&phrases),
                if single { cps } else { cps_delimited },
            );
            check_library(&phrases, source, errors)?;
            translate(&phrases, printer, |term| forward(term, levels, order))
        }
        Command::Cps(Translation { back: true, .. }) => {
            translate(&phrases, printer, |term| round_trip(term, order, single))
        }
    };
    done.and(printer.end_line())?;
    error.map_or(Ok(()), |error| Err(error.into()))
}

/// Confirms each declaration, and hands each other phrase to `f` once it is resolved.
fn each_binding(
    phrases: &[Phrase],
    printer: &mut Printer<'_>,
    mut f: impl FnMut(&Binding, &mut Printer<'_>) -> Done,
) -> Done {
    let mut scope = Scope::default();
    phrases.iter().try_for_each(|phrase| match phrase {
        Phrase::Binding(binding) => f(&scope.resolve(binding)?, printer),
        _ => printer.declared(phrase),
    })
}

fn evaluate(phrases: &[Phrase], order: Order, is_traced: bool, printer: &mut Printer<'_>) -> Done {
    let mut machine = Machine::new(order);
    each_binding(phrases, printer, |binding, printer| {
        let values = match is_traced {
            true => machine.trace(binding, |line| printer.line(line))?,
            false => machine.run(binding, |text| printer.print(text))?,
        };
        let mut results = binding.subjects().into_iter().zip(values);
        results.try_for_each(|(subject, value)| printer.result(subject.as_ref(), "=", value))
    })
}

fn reduce(phrases: &[Phrase], order: Order, printer: &mut Printer<'_>) -> Done {
    let mut reducer = Reducer::new(order);
    each_binding(phrases, printer, |binding, printer| {
        let mut first = true;
        let visit = |term: &Term, printed: &str| {
            if !printed.is_empty() {
                printer.line(format_args!(
                    "   prints {}",
                    Literal::String(printed.into())
                ))?;
            }
            match (std::mem::take(&mut first), binding.pattern.kind()) {
                (true, Kind::Wildcard) => printer.result(None, "=", term),
                (true, _) => printer.line(format_args!("{} = {term}", binding.pattern)),
                (false, _) => printer.line(format_args!("~> {term}")),
            }
        };
        reducer.run(binding, visit).map(drop)
    })
}

fn infer(
    phrases: &[Phrase],
    mut checker: Checker,
    constraints: bool,
    printer: &mut Printer<'_>,
) -> Done {
    let (mut scope, mut shown) = (Scope::default(), AnswerTypes::All);
    for phrase in phrases {
        match phrase {
            Phrase::Directive(setting) => shown = *setting,
            Phrase::Binding(binding) => {
                let binding = scope.resolve(binding)?;
                if constraints {
                    (checker.constraints(&binding)?.iter()).try_for_each(|it| printer.line(it))?;
                }
                for (subject, typing) in binding.subjects().iter().zip(checker.infer(&binding)?) {
                    printer.result(subject.as_ref(), ":", typing.show(shown))?;
                }
            }
            _ => {
                checker.declare(phrase)?;
                printer.declared(phrase)?;
            }
        }
    }
    Ok(())
}

/// Prints each phrase with its term translated. A declaration stays as it is.
fn translate(
    phrases: &[Phrase],
    printer: &mut Printer<'_>,
    translation: impl Fn(&Term) -> Result<Term>,
) -> Done {
    phrases.iter().try_for_each(|phrase| match phrase {
        Phrase::Binding(binding) if printer.single => printer.line(translation(&binding.term)?),
        Phrase::Binding(Binding { pattern, term }) => {
            let (pattern, term) = (pattern.erase(), translation(term)?);
            printer.line(Phrase::Binding(Binding { pattern, term }))
        }
        Phrase::Directive(_) => Ok(()),
        _ => printer.line(phrase),
    })
}

fn round_trip(term: &Term, order: Order, single: bool) -> Result<Term> {
    if let Some(term) = term.subterms().find(|term| term.level() > Some(1)) {
        let message = "only the translation of level 1 has a way back";
        return Err(Error::new(Fault::Unsupported, term.span(), message));
    }
    match single {
        true => back(&cps(term, 1, order)?),
        false => back_delimited(&cps_delimited(term, 1, order)?),
    }
}

/// Refuses a program that uses the library, whose functions take no continuation. In version 1 their
/// names are free variables like any other, so a program that may be of that version gets a warning.
fn check_library(phrases: &[Phrase], source: &Source, errors: &mut dyn Write) -> Result<()> {
    let library = Library::default();
    for variable in Phrase::free_variables(phrases) {
        if library.definition(&variable)?.is_none() {
            continue;
        }
        let message = format!("`cps` does not cover the library (`{variable}`)");
        if !phrases.iter().all(Phrase::is_of_version_1) {
            return Err(Error::new(Fault::Unsupported, variable.span(), message));
        }
        let place = source.place(variable.span());
        // A warning that cannot be written is no reason to fail.
        _ = writeln!(
            errors,
            "{place}: warning: {message}, and takes that name for a free variable"
        );
        break;
    }
    Ok(())
}
