//! What `eval --machine` prints: the code of a phrase, and then the machine after each step.

use std::mem;

use itertools::Itertools;

use super::instruction::Instruction;
use super::run::{Run, Status};
use super::value::{Object, Value};
use crate::calculus::error::{Error, Span};
use crate::calculus::limits::SHOWN_STEPS;
use crate::calculus::syntax::{Direction, Kind, Literal, Part, Term};

/// How many entries from the top of a stack are shown.
const ENTRIES: usize = 12;
/// The nodes of the largest value that is shown.
const NODES: usize = 24;

impl Run<'_> {
    /// Lists the code from `first` on, and runs it one instruction at a time.
    pub(super) fn trace<E: From<Error>>(
        &mut self,
        first: usize,
        mut line: impl FnMut(&str) -> Result<(), E>,
    ) -> Result<(), E> {
        let row = |pc: &str, instruction: &str, accu: &str, [arguments, returns]: [String; 2]| {
            let row = format!("{pc:>4} {instruction:<15} {accu:<9} | {arguments:<26} | {returns}");
            row.trim_end().to_owned()
        };
        for address in first..self.code.instructions.len() {
            line(&format!("{address:>4} {}", self.instruction(address)))?;
        }
        let stacks = ["argument stack", "return stack"].map(str::to_owned);
        line(&row("pc", "instruction", "accu", stacks))?;
        for _ in 0..SHOWN_STEPS.get() {
            let address = self.pc as usize;
            let status = self.advance(1, &[])?;
            let (instruction, accu) = (self.instruction(address), self.entry(&self.accu));
            let stacks = self.both(&self.stacks.arguments, &self.stacks.returns);
            line(&row(&address.to_string(), &instruction, &accu, stacks))?;
            if let Instruction::Shift(_) | Instruction::Shift0 = self.code.instructions[address]
                && let Some(value) = self.stacks.returns.last()
                && let Some(Object::Continuation(k)) = value.object()
            {
                let (arguments, returns) = k.stacks();
                line(&row(
                    "",
                    "  on the heap:",
                    &self.entry(value),
                    self.both(arguments, returns),
                ))?;
            }
            if !self.output.is_empty() {
                let text = Literal::String(mem::take(&mut self.output).into());
                line(&format!("       prints {text}"))?;
            }
            if status == Status::Stopped {
                return Ok(());
            }
        }
        let span = self.code.sources[self.pc as usize].span();
        Err(SHOWN_STEPS.exceeded("the trace", span).into())
    }

    fn instruction(&self, address: usize) -> String {
        use Instruction::*;
        let source = &self.code.sources[address];
        let way = |direction: Direction| {
            if direction == Direction::Up {
                "to"
            } else {
                "downto"
            }
        };
        match self.code.instructions[address] {
            Quote(index) => format!("Quote {}", self.entry(&self.code.constants[index as usize])),
            Access(n) if let Some(name) = source.name() => format!("Access {n} ({name})"),
            Envacc(n) => format!("Envacc {n} ({source})"),
            Global(_) => format!("Global {source}"),
            Closure { entry, captures: 0 } => format!("Closure {entry}"),
            Closure { entry, captures } => format!("Closure {entry} of {captures}"),
            Test(otherwise) => format!("Test {} else {otherwise}", outline(source)),
            For(direction, end) => format!("For {} else {end}", way(direction)),
            Next(direction, body) => format!("Next {} {body}", way(direction)),
            Unary(op) => format!("Prim {}", op.symbol()),
            Binary(op) => format!("Prim {}", op.symbol()),
            Effect(effect, _) => format!("Prim {}", effect.symbol()),
            Construct => format!("Construct {}", outline(source)),
            Reset { level, .. } => format!("Reset{}", at(level)),
            Shift(level) => format!("Shift{}", at(level)),
            Gensym => format!("Gensym {source}"),
            Build => format!("Build {}", outline(source)),
            other => format!("{other:?}").replace('(', " ").replace(')', ""),
        }
    }

    /// An argument stack and a return stack, with their tops on the right.
    fn both(&self, arguments: &[Value], returns: &[Value]) -> [String; 2] {
        // The entry under the mark of a frame belongs to that frame, and is not shown.
        let returns = returns.iter().rev().batching(|rest| {
            rest.next().inspect(|entry| {
                if let Value::Frame(_) | Value::Trap(_) | Value::Link = entry {
                    rest.next();
                }
            })
        });
        [self.top(arguments.iter().rev()), self.top(returns)]
    }

    /// The first `entries`, which are given from the top down.
    fn top<'a>(&self, mut entries: impl Iterator<Item = &'a Value>) -> String {
        let shown = entries.by_ref().take(ENTRIES).map(|it| self.entry(it));
        let mut shown: Vec<String> = shown.collect();
        shown.extend(entries.next().map(|_| "...".to_owned()));
        shown.iter().rev().join(", ")
    }

    /// A mark, or a small value in full. A function or a continuation goes by where it starts.
    fn entry(&self, value: &Value) -> String {
        match (value, value.object()) {
            (Value::Mark | Value::Called, _) => "mark".to_owned(),
            (Value::Frame(address), _) => format!("frame {address}"),
            (Value::Trap(address), _) => format!("trap {address}"),
            (Value::Reset(level), _) => format!("reset{}", at(*level as u32)),
            (Value::Link, _) => "link".to_owned(),
            (_, Some(Object::Closure(entry, _) | Object::Partial(entry, _))) => {
                format!("<fun {entry}>")
            }
            (_, Some(Object::Continuation(k))) => format!("<cont {}>", k.address),
            _ => match value.show(NODES, Span::from(0..0), &self.budget) {
                Ok(term) => term.to_string(),
                Err(_) => "<large>".to_owned(),
            },
        }
    }
}

/// What follows `shift` or `reset` at this `level`.
fn at(level: u32) -> String {
    if level == 1 {
        String::new()
    } else {
        format!("@{level}")
    }
}

/// The outermost form of `term`, with `_` for each part.
fn outline(term: &Term) -> Term {
    let blank = || term.with(Kind::Wildcard);
    term.map(|part| Part {
        pattern: part.pattern.map(|_| blank()),
        body: blank(),
    })
}
