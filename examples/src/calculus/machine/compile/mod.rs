//! From terms to instructions.
//!
//! The code of a term leaves its value in the accumulator, and both stacks as it found them. In tail
//! position it ends in a `Return` or a `Termapply` instead.

mod calls;
mod function;
mod patterns;
mod quotes;

use std::slice;

use super::instruction::{
    Address, Code,
    Instruction::{self, *},
};
use super::value::Value;
use crate::calculus::error::Result;
use crate::calculus::limits::TERM_SIZE;
use crate::calculus::primitives::Data;
use crate::calculus::syntax::{Arm, Binding, Direction, Env, Kind, Name, Order, Term};
pub(super) use function::Variable;
use function::{Function, Jump};

/// A phrase whose instructions are in the code.
pub(super) struct Compiled {
    pub entry: Address,
    pub results: Vec<Subject>,
}

/// A [subject](Binding::subjects) of a phrase.
pub(super) struct Subject {
    pub name: Option<Name>,
    /// Where it lies in the cache when the phrase stops.
    pub distance: u32,
    pub arity: usize,
}

/// Adds the instructions of a resolved phrase to `code`.
pub(super) fn phrase(
    binding: &Binding,
    definitions: &Env<Variable>,
    order: Order,
    code: &mut Code,
) -> Result<Compiled> {
    let (pattern, term) = (&binding.pattern.erase(), &binding.term.erase());
    let (start, function) = (code.instructions.len(), Function::default());
    let mut compiler = Compiler {
        code,
        start,
        order,
        function,
    };
    compiler.term(term, definitions, Position::Inner)?;
    let whole = compiler.bind(term);
    let (mut env, mut failures) = (Env::default(), Vec::new());
    compiler.pattern(pattern, whole, &mut env, &mut failures);
    calls::note_arities(pattern, term, &mut env);
    let subject = |name: Option<Name>| {
        let variable = name.as_ref().map(|name| &env[name]);
        let slot = variable.and_then(Variable::slot).unwrap_or(whole);
        let arity = variable.map_or(0, |variable| variable.arity);
        Subject {
            name,
            distance: compiler.function.distance(slot),
            arity,
        }
    };
    let results = binding.subjects().into_iter().map(subject).collect();
    compiler.emit(Stop, term);
    if !failures.is_empty() {
        compiler.land(failures, 1, pattern);
        compiler.emit(Fail, pattern);
    }
    let entry = compiler.function.finish(compiler.code);
    Ok(Compiled { entry, results })
}

/// Whether anything is left for the running function to do after a term.
#[derive(Clone, Copy, PartialEq)]
enum Position {
    Inner,
    Tail,
}

struct Compiler<'c> {
    /// The code of earlier phrases, and of the functions that are finished.
    code: &'c mut Code,
    /// Where the code of this phrase starts.
    start: usize,
    order: Order,
    /// The innermost function that is being compiled.
    function: Function,
}

impl Compiler<'_> {
    fn term(&mut self, term: &Term, env: &Env<Variable>, position: Position) -> Result<()> {
        // Deeply nested functions can capture far more variables than the term has nodes.
        let size = self.code.instructions.len() - self.start;
        TERM_SIZE.check(size / 4, "the compiled code", term.span())?;
        ctl::grow(|| self.rule(term, env, position))
    }

    /// The forms that hand their position on to a part.
    fn rule(&mut self, term: &Term, env: &Env<Variable>, position: Position) -> Result<()> {
        match term.kind() {
            Kind::Fun(arms) if position == Position::Tail => {
                self.emit(Grab(self.function.cache), term);
                self.parameter(term, arms, env)
            }
            Kind::App(f, _) if !matches!(f.kind(), Kind::Shift(_)) => {
                self.call(term, env, position)
            }
            Kind::Throw(..) | Kind::Reset(..) | Kind::Reset0(_) => self.call(term, env, position),
            Kind::Sequence(first, rest) => {
                self.term(first, env, Position::Inner)?;
                self.term(rest, env, position)
            }
            Kind::If(test, yes, no) => self.branch(term, [test, yes, no], env, position),
            Kind::Let(bound, arm) => self.cases(term, bound, slice::from_ref(arm), env, position),
            Kind::Match(subject, arms) => self.cases(term, subject, arms, env, position),
            Kind::Try(body, arms) => self.handle(term, body, arms, env, position),
            _ => {
                self.value(term, env)?;
                self.finish(term, position);
                Ok(())
            }
        }
    }

    /// The forms whose code is the same in any position.
    fn value(&mut self, term: &Term, env: &Env<Variable>) -> Result<()> {
        let span = term.span();
        let instruction = match term.kind() {
            Kind::Literal(literal) => self.constant(Value::literal(literal.clone(), span)),
            Kind::Construct(it, None) => self.constant(Value::construct(it.clone(), None, span)),
            Kind::Var(name) => {
                self.variable(name, env, term);
                return Ok(());
            }
            Kind::Library(_, definition) => {
                return self.term(definition, &Env::default(), Position::Inner);
            }
            Kind::Fun(arms) => {
                return self.closure(term, env, |this| this.parameter(term, arms, env));
            }
            Kind::Fix(fix) => return self.recursive(term, fix, env),
            Kind::For(direction, first, last, arm) => {
                return self.for_loop(term, *direction, [first, last], arm, env);
            }
            Kind::While(test, body) => return self.while_loop(term, test, body, env),
            Kind::Quote(body) => return self.quote(body, env),
            Kind::Shift(level) => {
                return self.closure(term, env, |this| {
                    this.function.cache += 1;
                    this.emit(Access(0), &term.with(Kind::Wildcard));
                    this.emit(Shift(*level), term);
                    this.finish(term, Position::Tail);
                    Ok(())
                });
            }
            Kind::Shift0(arm) => {
                self.closure(term, env, |this| {
                    this.parameter(term, slice::from_ref(arm), env)
                })?;
                Shift0
            }
            Kind::App(operator, handler) if let Kind::Shift(level) = operator.kind() => {
                self.term(handler, env, Position::Inner)?;
                Shift(*level)
            }
            kind => {
                let operands: Vec<Term> = term.parts().into_iter().map(|part| part.body).collect();
                self.operands(&operands, self.order.within(term), env)?;
                match kind {
                    Kind::Unary(op, _) => Unary(*op),
                    Kind::Binary(op, ..) => Binary(*op),
                    Kind::Effect(effect, _) => Effect(*effect, operands.len() as u32),
                    Kind::Tuple(_) | Kind::Together(_) => Tuple(operands.len() as u32),
                    Kind::Construct(..) => Construct,
                    _ => unreachable!("`{term}` is no resolved term"),
                }
            }
        };
        self.emit(instruction, term);
        Ok(())
    }

    fn branch(
        &mut self,
        term: &Term,
        [test, yes, no]: [&Term; 3],
        env: &Env<Variable>,
        position: Position,
    ) -> Result<()> {
        self.term(test, env, Position::Inner)?;
        let otherwise = self.jump(Branchifnot, term);
        self.term(yes, env, position)?;
        let end = (position == Position::Inner).then(|| self.jump(Branch, term));
        self.land([otherwise], otherwise.cache, term);
        self.term(no, env, position)?;
        self.land(end, otherwise.cache, term);
        Ok(())
    }

    fn for_loop(
        &mut self,
        term: &Term,
        direction: Direction,
        range: [&Term; 2],
        arm: &Arm,
        env: &Env<Variable>,
    ) -> Result<()> {
        let counter = self.function.cache;
        for bound in range {
            self.term(bound, env, Position::Inner)?;
            self.bind(bound);
        }
        let end = self.jump(|end| For(direction, end), term);
        let (body, mut env) = (self.function.next(), env.clone());
        self.pattern(&arm.pattern, counter, &mut env, &mut Vec::new());
        self.term(&arm.body, &env, Position::Inner)?;
        self.emit(Next(direction, body), term);
        self.land([end], end.cache, term);
        self.shrink(counter, term);
        self.unit(term);
        Ok(())
    }

    fn while_loop(
        &mut self,
        term: &Term,
        test: &Term,
        body: &Term,
        env: &Env<Variable>,
    ) -> Result<()> {
        let start = self.function.next();
        self.term(test, env, Position::Inner)?;
        let end = self.jump(Branchifnot, term);
        self.term(body, env, Position::Inner)?;
        self.emit(Branch(start), term);
        self.land([end], end.cache, term);
        self.unit(term);
        Ok(())
    }

    /// `try body with arms`
    fn handle(
        &mut self,
        term: &Term,
        body: &Term,
        arms: &[Arm],
        env: &Env<Variable>,
        position: Position,
    ) -> Result<()> {
        let outside = self.function.cache;
        // The handler starts with the origin in the cache. The body has a trap frame of two entries.
        self.function.cache = outside + 1;
        let handler = self.jump(Pushtrap, term);
        self.function.cache = outside + 2;
        self.term(body, env, Position::Inner)?;
        self.emit(Poptrap, term);
        self.function.cache = outside;
        self.finish(term, position);
        let end = (position == Position::Inner).then(|| self.jump(Branch, term));

        self.land([handler], handler.cache, term);
        let exception = self.bind(term);
        self.select(term, exception, arms, env, position, Reraise)?;
        self.leave(outside, term, position);
        self.land(end, outside, term);
        Ok(())
    }

    fn emit(&mut self, instruction: Instruction, source: &Term) {
        self.function.emit(instruction, source);
    }

    /// An instruction whose target is not known until [`land`](Self::land) gives it one.
    fn jump(&mut self, instruction: impl FnOnce(Address) -> Instruction, source: &Term) -> Jump {
        let jump = Jump {
            from: self.function.next(),
            cache: self.function.cache,
        };
        self.emit(instruction(0), source);
        jump
    }

    /// Makes `jumps` lead here, where the cache has this `size`. One that comes with a larger cache
    /// lands on an `Endlet` first, so nothing may run into those from above.
    fn land(&mut self, jumps: impl IntoIterator<Item = Jump>, size: u32, source: &Term) {
        let mut jumps = Vec::from_iter(jumps);
        jumps.sort_by_key(|jump| jump.cache);
        self.function.cache = jumps.last().map_or(size, |jump| jump.cache);
        for jump in jumps.into_iter().rev() {
            self.shrink(jump.cache, source);
            self.function.aim(jump);
        }
        self.shrink(size, source);
    }

    /// Moves the accumulator to the cache, and gives its slot.
    fn bind(&mut self, source: &Term) -> u32 {
        self.emit(Let, source);
        self.function.cache += 1;
        self.function.cache - 1
    }

    /// Drops variables until the cache has this `size`.
    fn shrink(&mut self, size: u32, source: &Term) {
        if self.function.cache > size {
            self.emit(Endlet(self.function.cache - size), source);
        }
        self.function.cache = size;
    }

    /// Ends a scope that started with a cache of this `size`. In tail position the code has returned.
    fn leave(&mut self, size: u32, source: &Term, position: Position) {
        match position {
            Position::Inner => self.shrink(size, source),
            Position::Tail => self.function.cache = size,
        }
    }

    /// Returns the accumulator, if nothing else is left to do.
    fn finish(&mut self, source: &Term, position: Position) {
        if position == Position::Tail {
            self.emit(Return(self.function.cache), source);
        }
    }

    fn constant(&mut self, value: Value) -> Instruction {
        self.code.constants.push(value);
        Quote(self.code.constants.len() as u32 - 1)
    }

    fn unit(&mut self, source: &Term) {
        let unit = self.constant(Value::Unit);
        self.emit(unit, source);
    }
}
