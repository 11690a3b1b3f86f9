//! The limits past which a command refuses its input. The manual lists them.

use std::cell::Cell;

use super::error::{Error, Fault, Result, Span};

/// The bytes of a program.
pub const SOURCE_BYTES: usize = 1 << 20;
/// How deep terms, patterns and types nest.
pub const NESTING: usize = 5_000;
/// The phrases of a program.
pub const PHRASES: usize = 10_000;
/// The bytes of a name.
pub const NAME_BYTES: usize = 255;
/// The highest level of a `shift` or a `reset`.
pub const LEVEL: u32 = 100;
/// The highest level that can be typed: a judgement at level m has 2^(m+1) - 1 types.
pub const TYPED_LEVEL: u32 = 8;
/// The nodes of a term or of a printed value, where a string counts its bytes.
pub const TERM_SIZE: usize = 4_000_000;
/// The nodes of a kernel term that goes to CPS, times its levels.
pub const CPS_SIZE: usize = 1_000_000;
/// The nodes of a printed type, with the answer types that printing leaves out.
pub const TYPE_SIZE: usize = 100_000;
/// The steps that `eval` takes for one program.
pub const EVAL_STEPS: usize = 100_000_000;
/// The unfinished subterms that `eval` holds at once.
pub const EVAL_DEPTH: usize = 600_000;
/// The reductions of one phrase under `eval --steps`.
pub const REDUCTIONS: usize = 10_000;
/// The nodes of all the terms in one reduction sequence.
pub const REDUCTION_NODES: usize = 3_000_000;
/// The steps of type inference for one program.
pub const TYPE_STEPS: usize = 20_000_000;

/// The error for passing a limit, as in "`task` needs more than `limit` `unit`".
pub(super) fn exceeded(span: Span, task: &str, limit: usize, unit: &str) -> Error {
    let message = format!("{task} needs more than {limit} {unit}");
    Error::new(Fault::Limit, span, message)
}

/// A count of the work that a task has done.
#[derive(Clone, Debug)]
pub(super) struct Budget {
    task: &'static str,
    limit: usize,
    spent: Cell<usize>,
}

impl Budget {
    pub fn new(task: &'static str, limit: usize) -> Self {
        let spent = Cell::new(0);
        Self { task, limit, spent }
    }

    /// Counts `steps`, and tells whether the task may go on.
    pub fn spend(&self, steps: usize) -> bool {
        self.spent.set(self.spent.get().saturating_add(steps));
        self.spent.get() <= self.limit
    }

    /// Counts `steps`, and blames `span` if they are too many.
    pub fn charge(&self, steps: usize, span: Span) -> Result<()> {
        match self.spend(steps) {
            true => Ok(()),
            false => Err(self.exhausted(span)),
        }
    }

    pub fn exhausted(&self, span: Span) -> Error {
        exceeded(span, self.task, self.limit, "steps")
    }
}
