//! Functions, and where their variables live.

use std::collections::HashMap;
use std::mem;

use super::calls::arity;
use super::{Compiler, Position};
use crate::calculus::error::Result;
use crate::calculus::machine::instruction::{
    Address, Code,
    Instruction::{self, *},
};
use crate::calculus::machine::shortcuts::Shortcut;
use crate::calculus::syntax::{Arm, Env, Kind, Name, Term};

/// What the compiler knows of a variable.
#[derive(Clone, Copy)]
pub(in crate::calculus::machine) struct Variable {
    place: Place,
    /// The [`nesting`](Function::nesting) of the function that binds it.
    owner: usize,
    /// How many arguments it is known to take before anything happens.
    pub arity: usize,
}

#[derive(Clone, Copy)]
enum Place {
    Global(u32),
    /// In the cache, counted from its bottom.
    Slot(u32),
    /// It is the function of this number in the `let rec` that is running.
    Member(i32),
}

impl Variable {
    pub fn global(index: usize, arity: usize) -> Self {
        Self {
            place: Place::Global(index as u32),
            owner: 0,
            arity,
        }
    }

    pub fn slot(&self) -> Option<u32> {
        match self.place {
            Place::Slot(slot) => Some(slot),
            _ => None,
        }
    }
}

/// An instruction that waits for its target, and the size of the cache there.
#[derive(Clone, Copy)]
pub(super) struct Jump {
    pub from: Address,
    pub cache: u32,
}

/// The code of a function or of a phrase, so far. Its addresses count from its own start.
#[derive(Default)]
pub(super) struct Function {
    code: Vec<(Instruction, Term)>,
    /// How many functions are around it.
    nesting: usize,
    /// Which function of its `let rec` is being compiled.
    member: i32,
    /// The size of the cache after the last instruction.
    pub cache: u32,
    /// A use of each variable that it captures, and the numbers of those variables.
    captures: Vec<Term>,
    numbers: HashMap<Name, u32>,
}

impl Function {
    pub fn emit(&mut self, instruction: Instruction, source: &Term) {
        self.code.push((instruction, source.clone()));
    }

    /// The address of the next instruction.
    pub fn next(&self) -> Address {
        self.code.len() as Address
    }

    /// Makes `jump` lead to the next instruction.
    pub fn aim(&mut self, jump: Jump) {
        let next = self.next();
        *self.code[jump.from as usize]
            .0
            .target()
            .expect("it is a jump") = next;
    }

    /// How far below the top of the cache a slot is.
    pub fn distance(&self, slot: u32) -> u32 {
        self.cache - 1 - slot
    }

    /// The variable that lies in `slot`.
    pub fn local(&self, slot: u32) -> Variable {
        Variable {
            place: Place::Slot(slot),
            owner: self.nesting,
            arity: 0,
        }
    }

    /// The slot of the variable that `term` is, if it is in the cache.
    pub fn slot_of(&self, term: &Term, env: &Env<Variable>) -> Option<u32> {
        Some(&env[term.name()?])
            .filter(|variable| variable.owner == self.nesting)?
            .slot()
    }

    /// Moves its instructions to the end of `code`, and gives the address of the first.
    pub fn finish(&mut self, code: &mut Code) -> Address {
        let entry = code.instructions.len() as Address;
        for (mut instruction, source) in self.code.drain(..) {
            if let Some(target) = instruction.target() {
                *target += entry;
            }
            code.instructions.push(instruction);
            code.sources.push(source);
        }
        for address in entry as usize..code.instructions.len() {
            let (rest, sources) = (&code.instructions[address..], &code.sources[address..]);
            code.shortcuts
                .push(Shortcut::find(rest, sources, &code.constants));
        }
        entry
    }
}

impl Compiler<'_> {
    /// Loads the variable `name`, which `term` is a use of.
    pub(super) fn variable(&mut self, name: &Name, env: &Env<Variable>, term: &Term) {
        let (Variable { place, owner, .. }, function) = (env[name], &mut self.function);
        let instruction = match place {
            Place::Global(index) => Global(index),
            _ if owner != function.nesting => {
                Envacc(*function.numbers.entry(name.clone()).or_insert_with(|| {
                    function.captures.push(term.clone());
                    function.captures.len() as u32 - 1
                }))
            }
            Place::Slot(slot) => Access(function.distance(slot)),
            Place::Member(member) if member == function.member => Myself,
            Place::Member(member) => {
                function.emit(Myself, term);
                Sibling(member - function.member)
            }
        };
        function.emit(instruction, term);
    }

    /// Makes a closure of the code that `body` emits, and of the variables that this code uses.
    pub(super) fn closure(
        &mut self,
        term: &Term,
        env: &Env<Variable>,
        body: impl FnOnce(&mut Self) -> Result<()>,
    ) -> Result<()> {
        let inner = Function {
            nesting: self.function.nesting + 1,
            ..Function::default()
        };
        let outer = mem::replace(&mut self.function, inner);
        body(self)?;
        let mut inner = mem::replace(&mut self.function, outer);
        for capture in inner.captures.iter().rev() {
            self.term(capture, env, Position::Inner)?;
            self.emit(Push, capture);
        }
        let (entry, captures) = (inner.finish(self.code), inner.captures.len() as u32);
        self.emit(Closure { entry, captures }, term);
        Ok(())
    }

    /// The rest of the function `term`, whose argument has just come to the cache.
    pub(super) fn parameter(
        &mut self,
        term: &Term,
        arms: &[Arm],
        env: &Env<Variable>,
    ) -> Result<()> {
        let slot = self.function.cache;
        self.function.cache += 1;
        self.select(term, slot, arms, env, Position::Tail, Fail)?;
        self.function.cache = slot;
        Ok(())
    }

    /// The functions of a `let rec`. None holds another, so they make no cycle: they capture the same
    /// variables, and differ only in where they enter a row of `Branch`es.
    pub(super) fn recursive(&mut self, term: &Term, fix: &Arm, env: &Env<Variable>) -> Result<()> {
        let sides = Term::sides(&fix.pattern, &fix.body);
        let several = sides.len() > 1;
        self.closure(term, env, |this| {
            let (mut env, mut entries) = (env.clone(), Vec::new());
            for (member, (variable, function)) in (0..).zip(&sides) {
                let (place, owner) = (Place::Member(member), this.function.nesting);
                for name in variable.variables() {
                    env.insert_mut(
                        name,
                        Variable {
                            place,
                            owner,
                            arity: arity(function),
                        },
                    );
                }
                entries.push(several.then(|| this.jump(Branch, function)));
            }
            for ((member, (_, function)), entry) in (0..).zip(&sides).zip(entries) {
                this.function.member = member;
                this.land(entry, 0, function);
                let Kind::Fun(arms) = function.kind() else {
                    unreachable!("`let rec` defines functions only");
                };
                this.parameter(function, arms, &env)?;
            }
            Ok(())
        })?;
        if several {
            let first = self.bind(term);
            for offset in (1..sides.len() as i32).rev() {
                self.access(first, term);
                self.emit(Sibling(offset), term);
                self.emit(Push, term);
            }
            self.access(first, term);
            self.emit(Tuple(sides.len() as u32), term);
            self.shrink(first, term);
        }
        Ok(())
    }

    pub(super) fn access(&mut self, slot: u32, source: &Term) {
        self.emit(Access(self.function.distance(slot)), source);
    }
}
