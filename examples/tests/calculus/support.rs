//! Short ways to run each pass.

use std::collections::HashMap;
use std::io::Write;
use std::process::{Child, Command, Output, Stdio};
use std::rc::Rc;

use ctl_examples::calculus::machine::Machine;
use ctl_examples::calculus::scope::Scope;
use ctl_examples::calculus::steps::Reducer;
use ctl_examples::calculus::syntax::Order::{self, LeftToRight, RightToLeft};
use ctl_examples::calculus::syntax::{Binding, Kind, Part, Phrase, Term, Type, parse, parse_open};
use ctl_examples::calculus::types::{Checker, System, Typing};
use ctl_examples::calculus::{Error, Fault, Result};

pub const ORDERS: [Order; 2] = [LeftToRight, RightToLeft];

/// The number of random cases: `usual`, times `CALCULUS_CASES` if that is set.
pub fn cases(usual: u64) -> u64 {
    usual * std::env::var("CALCULUS_CASES").map_or(1, |factor| factor.parse().unwrap())
}

#[track_caller]
pub fn term(text: &str) -> Term {
    match parse_open(text).as_deref() {
        Ok([Phrase::Binding(only)]) if *only.pattern.kind() == Kind::Wildcard => only.term.clone(),
        other => panic!("{text}\nis not one term: {other:?}"),
    }
}

#[track_caller]
pub fn resolved(term: Term) -> Term {
    Scope::default().resolve(&term.into()).unwrap().term
}

/// What can be seen of a run: what it prints, and its value with functions hidden or its kind of error.
#[derive(Debug, PartialEq)]
pub struct Seen {
    pub output: String,
    pub result: std::result::Result<String, Fault>,
}

impl Seen {
    pub fn new(output: String, result: Result<Term>) -> Self {
        fn hide(value: &Term) -> Term {
            match value.kind() {
                Kind::Fun(_) | Kind::Fix(_) | Kind::Shift(_) | Kind::Library(..) => {
                    value.with(Kind::Var("<fun>".into()))
                }
                Kind::Together(items) => hide(&value.with(Kind::Tuple(items.clone()))),
                _ if value.is_data() => value.map(|part| Part {
                    body: hide(&part.body),
                    ..part
                }),
                _ => value.clone(),
            }
        }
        let result = result.map(|value| hide(&value).to_string());
        Self {
            output,
            result: result.map_err(|error| error.fault),
        }
    }
}

pub fn evaluate(term: &Term, order: Order) -> Seen {
    let mut output = String::new();
    let values = Machine::new(order).run(&term.clone().into(), |text| {
        output.push_str(text);
        Ok::<_, Error>(())
    });
    Seen::new(output, values.map(|mut values| values.remove(0)))
}

pub struct Reduction {
    pub sequence: Vec<Term>,
    pub output: String,
    pub result: Result<Term>,
}

impl Reduction {
    pub fn seen(&self) -> Seen {
        Seen::new(self.output.clone(), self.result.clone())
    }
}

pub fn reduce(term: &Term, order: Order) -> Reduction {
    let (mut sequence, mut output) = (Vec::new(), String::new());
    let result = Reducer::new(order).run(&term.clone().into(), |term, printed| {
        sequence.push(term.clone());
        output.push_str(printed);
        Ok::<_, Error>(())
    });
    Reduction {
        sequence,
        output,
        result,
    }
}

/// Whether a sequence captures a continuation: only that brings in a function of `v`.
pub fn captures(sequence: &[Term]) -> bool {
    let shifts = |term: &Term| term.to_string().matches("shift").count();
    let resumes = |term: &Term| term.to_string().contains("fun v -> reset");
    sequence.iter().any(resumes) && shifts(&sequence[0]) > 0
}

pub fn infer(term: &Term, system: System) -> Result<Typing> {
    infer_in(term, system, LeftToRight)
}

pub fn infer_in(term: &Term, system: System, order: Order) -> Result<Typing> {
    Ok(Checker::new(system, order)
        .infer(&term.clone().into())?
        .remove(0))
}

/// The last of what `f` makes of the resolved phrases of `program`.
fn last_of<T: ToString>(
    program: &[Phrase],
    mut f: impl FnMut(&Binding) -> Result<Vec<T>>,
) -> Result<String> {
    let mut scope = Scope::default();
    let mut bindings = program.iter().filter_map(Phrase::binding);
    bindings.try_fold(String::new(), |_, binding| {
        Ok(f(&scope.resolve(binding)?)?.last().unwrap().to_string())
    })
}

/// The value of the last phrase, after all that the program prints.
pub fn value_of(program: &str) -> Result<String> {
    value_in(program, LeftToRight)
}

pub fn value_in(program: &str, order: Order) -> Result<String> {
    let (mut machine, mut output) = (Machine::new(order), String::new());
    let value = last_of(&parse(program)?, |binding| {
        machine.run(binding, |text| {
            output.push_str(text);
            Ok(())
        })
    })?;
    Ok(output + &value)
}

/// The type of the last phrase, in the system that the program calls for.
pub fn type_of(program: &str) -> Result<String> {
    type_in(program, LeftToRight)
}

pub fn type_in(program: &str, order: Order) -> Result<String> {
    let program = parse(program)?;
    let mut checker = Checker::new(System::of(&program), order);
    program
        .iter()
        .try_for_each(|phrase| checker.declare(phrase))?;
    last_of(&program, |binding| checker.infer(binding))
}

/// Starts the command in the workspace's root.
pub fn start(arguments: &[&str]) -> Child {
    Command::new(env!("CARGO_BIN_EXE_calculus"))
        .args(arguments)
        .current_dir(concat!(env!("CARGO_MANIFEST_DIR"), "/.."))
        .stdin(Stdio::piped())
        .stdout(Stdio::piped())
        .stderr(Stdio::piped())
        .spawn()
        .unwrap()
}

/// The command's exit status, its output and its errors.
pub fn run(arguments: &[&str], input: impl AsRef<[u8]>) -> (i32, String, String) {
    let mut child = start(arguments);
    let mut stdin = child.stdin.take().unwrap();
    stdin.write_all(input.as_ref()).unwrap();
    drop(stdin);
    let Output {
        status,
        stdout,
        stderr,
    } = child.wait_with_output().unwrap();
    let [stdout, stderr] = [stdout, stderr].map(|bytes| String::from_utf8(bytes).unwrap());
    (status.code().unwrap(), stdout, stderr)
}

/// Runs each `$ calculus ...` of `text`, checks the lines after it, and counts them. Only the last
/// argument may be in quotes.
pub fn check_transcripts(text: &str) -> usize {
    let transcripts = text.split("$ calculus ").skip(1);
    let checked = transcripts.inspect(|transcript| {
        let (command, expected) = transcript.split_once('\n').unwrap();
        let mut pieces = command.split('\'');
        let words = pieces.next().unwrap().split_whitespace();
        let arguments: Vec<_> = words.chain(pieces.next()).collect();
        let (_, output, errors) = run(&arguments, "");
        assert_eq!(output + &errors, expected, "{command}");
    });
    checked.count()
}

/// Whether some substitution turns `general` into `special`.
pub fn generalises(general: &Type, special: &Type) -> bool {
    fn fits<'a>(
        general: &Type,
        special: &'a Type,
        chosen: &mut HashMap<Rc<str>, &'a Type>,
    ) -> bool {
        let mut pairs = general.arguments().iter().zip(special.arguments());
        match general {
            Type::Var(name) => *chosen.entry(name.clone()).or_insert(special) == special,
            Type::Con(..) => {
                general.head() == special.head() && pairs.all(|(g, s)| fits(g, s, chosen))
            }
        }
    }
    fits(general, special, &mut HashMap::new())
}
