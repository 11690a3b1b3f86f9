//! The two stacks, and how a continuation leaves them and comes back.
//!
//! In `reset (fun () -> f 3 * 2) + 1`, while `f` runs, they hold this. Their tops are on the right.
//!
//! ```text
//! argument stack    1   mark    reset │ 2   mark
//! return stack          frame   reset │     frame   3
//!                                     ╰─ a `shift` in `f` takes everything from here on
//! ```
//!
//! Under every `reset` mark lies a frame to return to, or another such mark.
//!
//! Each mark on the return stack has a partner on the argument stack, and the partners are in the
//! same order. The paper instead chains its `reset` marks and its trap frames by pointers, which it
//! must mend whenever frames move. Here nothing points into a stack. `shift` and `raise` find their
//! mark by walking down, over entries that they must move or drop anyway.
//!
//! A capture of many frames would cost as much again at each resume and at each later capture. So it
//! sets its deeper frames aside in pieces. A [`Link`](Value::Link) stands for such a piece, which
//! comes back only when a return or an exception reaches it.

use std::mem;

use itertools::Itertools;

use super::instruction::Address;
use super::value::{Object, Value};

#[derive(Default)]
pub(super) struct Stacks {
    pub arguments: Vec<Value>,
    pub returns: Vec<Value>,
}

/// A place to go on from. On the return stack it is two entries: `env`, and a mark with `address`.
#[derive(Clone)]
pub(super) struct Frame {
    pub address: Address,
    /// The closure that was running. The code of a phrase is in none, and has `()`.
    pub env: Value,
}

/// What `shift` has taken from the stacks, and where it goes on.
pub(super) struct Continuation {
    /// Those of the argument stack, those of the return stack, and last the environment.
    pub entries: Box<[Value]>,
    arguments: u32,
    pub address: Address,
    /// The level of the mark that a resume puts under it.
    pub level: u32,
}

impl Continuation {
    /// What it holds of the argument stack and of the return stack.
    pub fn stacks(&self) -> (&[Value], &[Value]) {
        self.entries[..self.entries.len() - 1].split_at(self.arguments as usize)
    }
}

/// A height of the argument stack, and one of the return stack.
type Heights = [usize; 2];

/// The entries in a piece of a large continuation.
const PIECE: usize = 32;

impl Stacks {
    #[inline(always)]
    pub fn push(&mut self, value: Value) {
        self.arguments.push(value);
    }

    #[inline(always)]
    pub fn pop(&mut self) -> Value {
        self.arguments
            .pop()
            .expect("the code pops only what it has pushed")
    }

    /// Whether a value is on top of the argument stack, and not a mark.
    #[inline(always)]
    pub fn has_argument(&self) -> bool {
        self.arguments.last().is_some_and(|top| !top.is_mark())
    }

    /// Puts `last` under the `count` arguments on top, in reverse order, and gives the first of them.
    #[inline(always)]
    pub fn reverse(&mut self, last: Value, count: u32) -> Value {
        let start = self.arguments.len() - count as usize;
        self.arguments[start + 1..].reverse();
        mem::replace(&mut self.arguments[start], last)
    }

    #[inline(always)]
    pub fn cache(&mut self, value: Value) {
        self.returns.push(value);
    }

    /// Moves an argument to the cache.
    #[inline(always)]
    pub fn grab(&mut self) {
        let argument = self.pop();
        self.cache(argument);
    }

    /// The entry that lies `distance` below the top of the return stack.
    #[inline(always)]
    pub fn cached(&mut self, distance: u32) -> &mut Value {
        let index = self.returns.len().wrapping_sub(1 + distance as usize);
        &mut self.returns[index]
    }

    #[inline(always)]
    pub fn uncache(&mut self, count: u32) {
        for _ in 0..count {
            self.returns.pop();
        }
    }

    /// Takes the top of the return stack.
    #[inline(always)]
    pub fn take(&mut self) -> Value {
        self.returns
            .pop()
            .expect("the code knows what the return stack holds")
    }

    /// Saves the `frame` for a call whose mark lies under this many `arguments`.
    #[inline(always)]
    pub fn call(&mut self, frame: Frame, arguments: u32) {
        let mark = self.arguments.len().wrapping_sub(1 + arguments as usize);
        self.arguments[mark] = Value::Called;
        self.returns.push(frame.env);
        self.returns.push(Value::Frame(frame.address as usize));
    }

    /// The address of the frame under a `cache` of this size, if a return has only to go there.
    #[inline(always)]
    pub fn plain_return(&mut self, cache: u32) -> Option<usize> {
        let is_last = matches!(self.arguments.last(), Some(Value::Called));
        match *self.cached(cache) {
            Value::Frame(address) if is_last => Some(address),
            _ => None,
        }
    }

    pub fn trap(&mut self, handler: Frame) {
        let mark = Value::Trap(handler.address as usize);
        self.arguments.push(mark.clone());
        self.returns.extend([handler.env, mark]);
    }

    pub fn reset(&mut self, level: u32) {
        self.arguments.push(Value::Reset(level as usize));
        self.returns.push(Value::Reset(level as usize));
    }

    /// Removes the partners that are on top of the two stacks, and gives that of the return stack.
    #[inline(always)]
    pub fn unmark(&mut self) -> Option<Value> {
        self.arguments.pop();
        self.returns.pop()
    }

    /// [`unmark`](Self::unmark), after dropping whatever lies above the nearest partners.
    pub fn unwind(&mut self) -> Option<Value> {
        while self.arguments.pop_if(|it| !is_partner(it)).is_some() {}
        while self.returns.pop_if(|it| !is_partner(it)).is_some() {}
        self.unmark()
    }

    /// Moves to the heap what lies above the nearest `reset` mark of at least this `level`.
    pub fn capture(&mut self, level: u32, frame: Frame) -> Option<Value> {
        let is_mark = |entry: &Value| matches!(*entry, Value::Reset(n) if n >= level as usize);
        let above = |stack: &[Value]| Some(stack.iter().rposition(is_mark)? + 1);
        let start = [above(&self.arguments)?, above(&self.returns)?];
        if self.count_above(start) > 2 * PIECE {
            self.set_aside(start);
        }
        Some(self.cut(start, frame, level))
    }

    /// Puts a copy of `k` on top, and gives the place to go on from.
    pub fn restore(&mut self, k: &Continuation) -> Frame {
        let (arguments, returns) = k.entries.split_at(k.arguments as usize);
        self.arguments.extend_from_slice(arguments);
        self.returns.extend_from_slice(returns);
        Frame {
            address: k.address,
            env: self.take(),
        }
    }

    /// Moves what lies above `start` into a continuation.
    fn cut(&mut self, start: Heights, frame: Frame, level: u32) -> Value {
        let mut entries = Vec::with_capacity(self.count_above(start) + 1);
        entries.extend(self.arguments.drain(start[0]..));
        let arguments = entries.len() as u32;
        entries.extend(self.returns.drain(start[1]..));
        entries.push(frame.env);
        let (entries, address) = (entries.into(), frame.address);
        Object::Continuation(Continuation {
            entries,
            arguments,
            address,
            level,
        })
        .into()
    }

    /// Puts links for all but the last frames above `start`. No piece holds a `reset` mark, so a later
    /// `shift` need not look into one.
    fn set_aside(&mut self, mut start: Heights) {
        let mut arguments = self.arguments.split_off(start[0]).into_iter().peekable();
        for mut entry in self.returns.split_off(start[1]) {
            if is_partner(&entry) {
                (self.arguments).extend(arguments.peeking_take_while(|it| !is_partner(it)));
                if let Value::Frame(address) = entry
                    && self.count_above(start) >= PIECE
                {
                    let frame = Frame {
                        address: address as Address,
                        env: self.take(),
                    };
                    let piece = self.cut(start, frame, 0);
                    self.cache(piece);
                    entry = Value::Link;
                }
                self.arguments.extend(arguments.next());
            }
            if let Value::Reset(_) = self.returns.push_mut(entry) {
                start = [self.arguments.len(), self.returns.len()];
            }
        }
        self.arguments.extend(arguments);
    }

    fn count_above(&self, [arguments, returns]: Heights) -> usize {
        self.arguments.len() - arguments + self.returns.len() - returns
    }

    /// The memory that they may soon take, since a stack that is full doubles.
    pub fn bytes(&self) -> usize {
        let soon = |stack: &Vec<Value>| stack.capacity().max(2 * stack.len());
        (soon(&self.arguments) + soon(&self.returns)) * size_of::<Value>()
    }
}

/// Every mark has a partner on the other stack, but that of a call that is yet to be made.
fn is_partner(entry: &Value) -> bool {
    entry.is_mark() && !matches!(entry, Value::Mark)
}
