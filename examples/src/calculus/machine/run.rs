//! The machine at work: its registers, and what each instruction does to them.

use std::mem;

use itertools::Itertools;

use super::instruction::{Address, Code, Instruction};
use super::shortcuts::{Shortcut, arithmetic};
use super::stacks::{Continuation, Frame, Stacks};
use super::value::{Object, Value};
use crate::calculus::error::{Error, Result, Span};
use crate::calculus::limits::{Budget, STEPS, TERM_SIZE};
use crate::calculus::primitives::{self, Abrupt, Outcome};
use crate::calculus::syntax::{self, Builtin, Term};

/// The run of one phrase.
pub(super) struct Run<'m> {
    pub code: &'m Code,
    globals: &'m [Value],
    pub stamps: &'m mut usize,
    /// The address of the next instruction.
    pub pc: Address,
    pub accu: Value,
    /// The closure that is running.
    pub env: Value,
    pub stacks: Stacks,
    /// What has been printed, and not yet handed on.
    pub output: String,
    pub budget: Budget,
}

/// Whether there are more instructions to carry out.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Status {
    Running,
    Stopped,
}

/// The instructions between two looks at the limits.
const SLICE: usize = 1024;
/// The slices between two deliveries of output.
const SLICES: usize = 64;
/// The steps that raising an exception counts as.
const RAISE_STEPS: usize = 32;

impl<'m> Run<'m> {
    pub fn new(code: &'m Code, globals: &'m [Value], stamps: &'m mut usize, pc: Address) -> Self {
        Self {
            code,
            globals,
            stamps,
            pc,
            accu: Value::Unit,
            env: Value::Unit,
            stacks: Stacks::default(),
            output: String::new(),
            budget: Budget::new("evaluation", STEPS),
        }
    }

    /// Runs to the end of the phrase, and hands `print` what it prints, before an error too.
    pub fn finish<E: From<Error>>(
        &mut self,
        mut print: impl FnMut(&str) -> std::result::Result<(), E>,
    ) -> std::result::Result<(), E> {
        loop {
            let mut slices = (0..SLICES).map(|_| self.advance(SLICE, &self.code.shortcuts));
            let end = slices.find(|status| !matches!(status, Ok(Status::Running)));
            if !self.output.is_empty() {
                print(&mem::take(&mut self.output))?;
            }
            if let Some(end) = end {
                return Ok(end.map(drop)?);
            }
        }
    }

    /// Takes `count` steps, unless the phrase ends first. A step is an instruction, or a shortcut.
    pub fn advance(&mut self, count: usize, shortcuts: &[Option<Shortcut>]) -> Result<Status> {
        let instructions = &self.code.instructions[..];
        for _ in 0..count {
            let at = self.pc;
            if let Some(Some(shortcut)) = shortcuts.get(at as usize)
                && self.take(shortcut).is_some()
            {
                continue;
            }
            self.pc += 1;
            match self.execute(&instructions[at as usize]) {
                Ok(Status::Running) => {}
                Ok(Status::Stopped) => return Ok(Status::Stopped),
                Err(Abrupt::Raise(exception)) => self.raise(exception, at)?,
                Err(Abrupt::Error(error)) => return Err(*error),
            }
        }
        self.charge(count, self.code.sources[self.pc as usize].span())?;
        Ok(Status::Running)
    }

    #[inline(always)]
    fn execute(&mut self, instruction: &Instruction) -> Outcome<Status, Value> {
        use Instruction::*;
        match *instruction {
            Quote(index) => self.accu = self.code.constants[index as usize].clone(),
            Access(distance) => self.accu = self.stacks.cached(distance).clone(),
            Envacc(index) => self.accu = closure(&self.env).1[index as usize].clone(),
            Global(index) => self.accu = self.globals[index as usize].clone(),
            Myself => self.accu = self.env.clone(),
            Sibling(offset) => {
                let (entry, captured) = closure(&self.accu);
                self.accu =
                    Object::Closure(entry.wrapping_add_signed(offset), captured.into()).into();
            }

            Push => self.stacks.push(mem::take(&mut self.accu)),
            Pop => self.accu = self.stacks.pop(),
            Reverse(count) => self.accu = self.stacks.reverse(mem::take(&mut self.accu), count),
            Let => self.stacks.cache(mem::take(&mut self.accu)),
            Endlet(count) => self.stacks.uncache(count),

            Closure { entry, captures } => {
                let captured = (0..captures).map(|_| self.stacks.pop()).collect();
                self.accu = Object::Closure(entry, captured).into();
            }
            Pushmark => self.stacks.push(Value::Mark),
            Apply(arguments) => {
                let frame = self.suspend();
                self.stacks.call(frame, arguments);
                self.enter(Self::span)?;
            }
            Termapply(cache) => {
                self.stacks.uncache(cache);
                self.enter(Self::span)?;
            }
            Grab(_) if self.stacks.has_argument() => self.stacks.grab(),
            Grab(cache) => self.wait(cache)?,
            Return(cache) if let Some(address) = self.stacks.plain_return(cache) => {
                self.return_to(address, cache)
            }
            Return(cache) => {
                self.stacks.uncache(cache);
                self.leave()?;
            }
            Stop => return Ok(Status::Stopped),

            Branch(to) => self.pc = to,
            Branchifnot(to) => match self.accu {
                Value::True => {}
                Value::False => self.pc = to,
                _ => return Err(primitives::stuck(self.span(), "a boolean", &self.accu).into()),
            },
            Test(otherwise) => {
                if !self.test()? {
                    self.pc = otherwise;
                }
            }
            For(direction, end) => {
                let (first, last) = self.range()?;
                if !direction.reaches(first, last) {
                    self.pc = end;
                }
            }
            Next(direction, body) => {
                let (counter, last) = self.range()?;
                if counter != last {
                    *self.stacks.cached(1) = Value::Int(counter + direction as i64);
                    self.pc = body;
                }
            }

            Unary(syntax::Unary::Not) if let Value::True | Value::False = self.accu => {
                self.accu = matches!(self.accu, Value::False).into();
            }
            Unary(op) => self.accu = primitives::unary(op, &self.accu, self.span(), &self.budget)?,
            Binary(op)
                if let (Value::Int(a), Some(&Value::Int(b))) =
                    (&self.accu, self.stacks.arguments.last())
                    && let Some(result) = arithmetic(op, *a, b) =>
            {
                self.stacks.pop();
                self.accu = result;
            }
            Binary(op) => self.binary(op)?,
            Effect(effect, operands) => self.accu = self.effect(effect, operands)?,
            Tuple(items) => self.accu = Object::Tuple(self.operands(items)).into(),
            Construct => self.construct(),

            Pushtrap(address) => self.stacks.trap(Frame {
                address,
                env: self.env.clone(),
            }),
            Poptrap => {
                self.stacks.unmark();
                self.stacks.uncache(1);
            }
            Reraise => self.reraise()?,
            Fail => {
                let failure = primitives::exception(Builtin::MatchFailure, None, self.span());
                return Err(Abrupt::Raise(failure));
            }

            Reset { level, arguments } => self.reset(level, arguments),
            Shift(level) => self.shift(Some(level))?,
            Shift0 => self.shift(None)?,

            Gensym => self.gensym(),
            Splice => drop(primitives::splice(&self.accu, self.span())?),
            Lift => self.accu = Object::Code(primitives::lift(&self.accu, self.span())?).into(),
            Build => self.build()?,
        }
        Ok(Status::Running)
    }

    /// The term of the instruction that is being carried out.
    pub fn source(&self) -> &'m Term {
        &self.code.sources[self.pc as usize - 1]
    }

    pub fn span(&self) -> Span {
        self.source().span()
    }

    /// The place of the nearest call that has a frame.
    fn call_site(&self) -> Span {
        let address =
            self.stacks
                .returns
                .iter()
                .rev()
                .tuple_windows()
                .find_map(|pair| match pair {
                    (Value::Frame(address), _) => Some(*address as Address),
                    (Value::Link, piece) => Some(continuation(piece).address),
                    _ => None,
                });
        self.code.sources[address.unwrap_or(self.pc) as usize - 1].span()
    }

    /// `value` as a term to print.
    pub fn show(&self, value: &Value, span: Span) -> Result<Term> {
        value.show(TERM_SIZE.get(), span, &self.budget)
    }

    /// Counts `steps`, and checks every limit.
    pub fn charge(&self, steps: usize, span: Span) -> Result<()> {
        self.budget.charge(steps, span)?;
        self.budget.reserve(self.stacks.bytes(), span)
    }

    /// The frame that goes on from here. The caller is about to jump elsewhere.
    #[inline]
    fn suspend(&mut self) -> Frame {
        Frame {
            address: self.pc,
            env: mem::take(&mut self.env),
        }
    }

    /// Starts the function in the accumulator on the first argument, or else blames that `place`.
    #[inline(always)]
    fn enter(&mut self, place: fn(&Self) -> Span) -> Result<()> {
        let Some(entry) = self.accu.entry() else {
            return self.resume(place);
        };
        self.stacks.grab();
        (self.pc, self.env) = (entry, mem::take(&mut self.accu));
        Ok(())
    }

    /// Calls what has been stopped: a function that waits at a `Grab`, or a continuation.
    fn resume(&mut self, place: fn(&Self) -> Span) -> Result<()> {
        let (function, argument) = (mem::take(&mut self.accu), self.stacks.pop());
        match function.object() {
            Some(Object::Partial(address, saved)) => {
                self.budget.spend(saved.len());
                self.stacks.returns.extend_from_slice(saved);
                (self.pc, self.env) = (*address, mem::replace(self.stacks.cached(0), argument));
            }
            Some(Object::Continuation(k)) => {
                // A large one must not be copied a whole slice of times before a limit is seen.
                if k.entries.len() > SLICE {
                    self.charge(0, self.span())?;
                }
                self.stacks.reset(k.level);
                self.restore(k);
                self.accu = argument;
            }
            _ => return Err(primitives::stuck(place(self), "a function", &function)),
        }
        Ok(())
    }

    fn restore(&mut self, k: &Continuation) {
        self.budget.spend(2 * k.entries.len());
        Frame {
            address: self.pc,
            env: self.env,
        } = self.stacks.restore(k);
    }

    /// A `Grab` that finds no argument.
    fn wait(&mut self, size: u32) -> Result<()> {
        self.stacks.cache(mem::take(&mut self.env));
        let start = self.stacks.returns.len() - 1 - size as usize;
        self.accu = Object::Partial(self.pc, self.stacks.returns.drain(start..).collect()).into();
        self.leave()
    }

    /// Goes on from a function whose cache is gone, and whose result is in the accumulator.
    fn leave(&mut self) -> Result<()> {
        while !self.stacks.has_argument() {
            match self.stacks.unmark() {
                Some(Value::Frame(address)) => self.go_back(address),
                Some(Value::Link) => self.follow_link(),
                Some(Value::Reset(_)) => continue,
                _ => unreachable!("a function returns to a frame"),
            }
            return Ok(());
        }
        self.enter(Self::call_site)
    }

    /// Drops a `cache` of this size and the frame under it, which has this `address`, and goes there.
    #[inline(always)]
    pub fn return_to(&mut self, address: usize, cache: u32) {
        self.stacks.pop();
        self.stacks.uncache(cache + 1);
        self.go_back(address);
    }

    /// Goes on from the frame whose mark had this `address`.
    #[inline(always)]
    fn go_back(&mut self, address: usize) {
        (self.pc, self.env) = (address as Address, self.stacks.take());
    }

    fn follow_link(&mut self) {
        let piece = self.stacks.take();
        self.restore(continuation(&piece));
    }

    fn reset(&mut self, level: u32, arguments: u32) {
        let frame = self.suspend();
        self.stacks.call(frame, arguments);
        self.stacks.reset(level);
        (self.pc, self.env) = (closure(&self.accu).0, mem::take(&mut self.accu));
    }

    /// A `shift` of this `level`, or with none a `shift0`.
    fn shift(&mut self, level: Option<u32>) -> Result<()> {
        let frame = self.suspend();
        let Some(k) = self.stacks.capture(level.unwrap_or(1), frame) else {
            return Err(primitives::undelimited(level, self.span()));
        };
        if level.is_none() {
            self.stacks.unmark();
        }
        self.stacks.push(k);
        self.enter(Self::span)
    }

    /// Goes to the nearest handler with an `exception` that the instruction at `origin` has raised.
    #[cold]
    fn raise(&mut self, exception: Value, origin: Address) -> Result<()> {
        self.budget.spend(RAISE_STEPS);
        while let Some(entry) = self.stacks.unwind() {
            match entry {
                Value::Trap(handler) => {
                    self.go_back(handler);
                    self.stacks.cache(Value::Int(origin.into()));
                    self.accu = exception;
                    return Ok(());
                }
                Value::Link => self.follow_link(),
                _ => {}
            }
        }
        let span = self.code.sources[origin as usize].span();
        Err(primitives::uncaught(&self.show(&exception, span)?, span))
    }

    fn reraise(&mut self) -> Result<()> {
        let (exception, span) = (mem::take(self.stacks.cached(0)), self.span());
        let origin = primitives::integer(self.stacks.cached(1), span)?;
        self.raise(exception, origin as Address)
    }
}

/// The entry of a closure, and what it has captured.
#[inline]
fn closure(value: &Value) -> (Address, &[Value]) {
    match value.object() {
        Some(Object::Closure(entry, captured)) => (*entry, captured),
        _ => unreachable!("the code has made this closure"),
    }
}

fn continuation(piece: &Value) -> &Continuation {
    match piece.object() {
        Some(Object::Continuation(k)) => k,
        _ => unreachable!("a link holds a continuation"),
    }
}
