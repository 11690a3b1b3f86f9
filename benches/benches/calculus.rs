//! The machine of `calculus`, beside Rust and beside OCaml's bytecode interpreter.
//!
//! That interpreter is ZINC's descendant, in C, and so the fair rival. It runs the same text, and its
//! rows are there only if `ocaml` is installed. Parsing is outside the timed region for both.

use std::cell::{LazyCell, RefCell};
use std::fs;
use std::hint::black_box;
use std::io::{BufRead, BufReader, Write};
use std::path::Path;
use std::process::{Child, Command, Stdio};

use ctl::multi::{self, Prompt};
use ctl_benches::harness::{Measure, Table};
use ctl_examples::calculus::Error;
use ctl_examples::calculus::machine::Machine;
use ctl_examples::calculus::scope::Scope;
use ctl_examples::calculus::syntax::{Binding, Order, Phrase, parse};

/// A function in ML and in Rust, and the argument that it is timed on.
#[derive(Clone, Copy)]
struct Program {
    name: &'static str,
    text: &'static str,
    native: fn(i64) -> i64,
    argument: i64,
}

const FIB: Program = Program {
    name: "fib",
    text: "let rec fib n = if n < 2 then n else fib (n - 1) + fib (n - 2);;",
    native: fib,
    argument: 25,
};

const DOWN: Program = Program {
    name: "down",
    text: "let rec down n = if n = 0 then 0 else down (n - 1);;",
    native: down,
    argument: 1_000_000,
};

const QUEENS: Program = Program {
    name: "queens",
    text: include_str!("../../examples/ml/queens.ml"),
    native: queens,
    argument: if cfg!(debug_assertions) { 6 } else { 9 },
};

pub fn rows(table: &mut Table) {
    table.section("The machine of `calculus`");
    let has_ocaml = Command::new("ocaml").arg("-version").output().is_ok();
    for (title, program) in [("`fib 25`", FIB), ("a tail loop of a million rounds", DOWN)] {
        let machine = program.on_the_machine();
        if has_ocaml {
            let row = table.row(title, &machine);
            row.beside("OCaml's bytecode", &program.in_ocaml());
        }
        table
            .row(title, &machine)
            .beside("Rust", &program.in_rust());
    }
    let row = table.row("nine queens, by `shift`", &QUEENS.on_the_machine());
    row.beside("Rust, on `multi`", &QUEENS.in_rust());
}

impl Program {
    fn in_rust(self) -> Measure {
        Measure::time(&format!("calculus/{}_rust", self.name), move |timer| {
            timer.iter(|| (self.native)(black_box(self.argument)));
        })
    }

    fn on_the_machine(self) -> Measure {
        Measure::time(&format!("calculus/{}", self.name), move |timer| {
            let text = format!("{} {} {}", self.text, self.name, self.argument);
            let (phrases, mut scope) = (parse(&text).unwrap(), Scope::default());
            let bindings = phrases.iter().filter_map(Phrase::binding);
            let bindings: Vec<Binding> = bindings.map(|it| scope.resolve(it).unwrap()).collect();
            let (call, definitions) = bindings.split_last().unwrap();

            let mut machine = Machine::new(Order::default());
            let mut run = |binding: &Binding| machine.run(binding, |_| Ok::<_, Error>(())).unwrap();
            definitions.iter().for_each(|binding| drop(run(binding)));
            let expected = (self.native)(self.argument).to_string();
            timer.iter(|| assert_eq!(run(call)[0].to_string(), expected));
        })
    }

    /// One process serves every sample: it answers each line with the function's result.
    fn in_ocaml(self) -> Measure {
        let server = LazyCell::new(move || RefCell::new(self.serve()));
        Measure::time(&format!("calculus/{}_ocaml", self.name), move |timer| {
            let Child {
                stdin: Some(input),
                stdout: Some(output),
                ..
            } = &mut *server.borrow_mut()
            else {
                panic!("`ocaml` has its pipes");
            };
            let (mut answers, expected) = (
                BufReader::new(output).lines(),
                (self.native)(self.argument).to_string(),
            );
            let question = format!("{}\n", self.argument);
            let mut ask = || {
                input.write_all(question.as_bytes()).unwrap();
                assert_eq!(answers.next().unwrap().unwrap(), expected);
            };
            // The first answer waits for the process to start.
            ask();
            timer.iter(ask);
        })
    }

    /// The process ends when its input does.
    fn serve(self) -> Child {
        let (name, text) = (self.name, self.text);
        let script = Path::new(env!("CARGO_TARGET_TMPDIR")).join(format!("{name}.ml"));
        let answer = format!("print_int ({name} (read_int ())); print_newline ()");
        let main = format!("try while true do {answer} done with End_of_file -> ()");
        fs::write(&script, format!("{text} {main}")).unwrap();
        let mut command = Command::new("ocaml");
        command
            .arg(script)
            .stdin(Stdio::piped())
            .stdout(Stdio::piped());
        command.spawn().unwrap()
    }
}

fn fib(n: i64) -> i64 {
    if n < 2 { n } else { fib(n - 1) + fib(n - 2) }
}

/// Without `black_box`, the optimiser leaves no loop.
fn down(mut n: i64) -> i64 {
    while n != 0 {
        n = black_box(n - 1);
    }
    n
}

fn queens(n: i64) -> i64 {
    multi::reset(move |p: Prompt<'_, i64>| {
        let mut placed: Vec<i64> = Vec::new();
        for _ in 0..n {
            let column = multi::shift(p, move |k| (1..=n).map(|c| k.resume(c)).sum());
            let attacks =
                |(other, distance): (&i64, i64)| [0, distance].contains(&(column - other).abs());
            if placed.iter().rev().zip(1..).any(attacks) {
                return 0;
            }
            placed.push(column);
        }
        1
    })
}
