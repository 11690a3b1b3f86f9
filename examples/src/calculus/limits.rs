//! The limits past which a command refuses its input, and the counts that enforce them.
//!
//! The scale of the limits and the count of memory belong to a thread, as its terms and values do.

use std::cell::Cell;
use std::sync::atomic::{AtomicBool, Ordering};

use super::error::{Error, Fault, Result, Span};

/// The size of a program.
pub const SOURCE: Limit = Limit(1 << 20, "bytes");
/// How deep terms, patterns and types nest.
pub const NESTING: Limit = Limit(10_000, "levels of nesting");
/// The size of a term or of a printed value, where a string counts its bytes.
pub const TERM_SIZE: Limit = Limit(4_000_000, "nodes");
/// The size of a kernel term that goes to CPS, times its levels.
pub const CPS_SIZE: Limit = Limit(1_000_000, "nodes");
/// The size of a printed type, with the answer types that printing leaves out.
pub const TYPE_SIZE: Limit = Limit(100_000, "nodes");
/// The work of running one phrase. A step is about one instruction of the machine.
pub const STEPS: Limit = Limit(500_000_000, "steps");
/// What the terms, the values and the machine's stacks hold at once.
pub const MEMORY: Limit = Limit(768 << 20, "bytes of memory");
/// The length of what `eval --steps` and `eval --machine` print for one phrase.
pub const SHOWN_STEPS: Limit = Limit(100_000, "steps");
/// The size of all the terms in one reduction sequence.
pub const REDUCTION_SIZE: Limit = Limit(3_000_000, "nodes");
/// The work of typing one program.
pub const TYPE_STEPS: Limit = Limit(40_000_000, "steps");

/// Allocating memory takes time too: this much of it counts as a step.
const BYTES_PER_STEP: usize = 16;

thread_local! {
    static SCALE: Cell<f64> = const { Cell::new(1.0) };
    /// The bytes that have ever been held. It may wrap, as may the next.
    static HELD: Cell<usize> = const { Cell::new(0) };
    static RELEASED: Cell<usize> = const { Cell::new(0) };
}

/// While this is set, every [`Budget`] refuses to go on. Ctrl-C at the prompt sets it.
pub(super) static INTERRUPTED: AtomicBool = AtomicBool::new(false);

/// Multiplies each [`Limit`] by `factor`, on this thread and in place of any earlier factor.
pub fn scale(factor: f64) {
    SCALE.set(factor);
}

/// An amount, and its unit.
#[derive(Clone, Copy, Debug)]
pub struct Limit(usize, &'static str);

impl Limit {
    /// The amount, at the present [`scale`].
    pub fn get(self) -> usize {
        // The cast saturates.
        (self.0 as f64 * SCALE.get()) as usize
    }

    /// Blames `span` if `task` needs an `amount` that is past the limit.
    pub(super) fn check(self, amount: usize, task: &str, span: Span) -> Result<()> {
        match amount <= self.get() {
            true => Ok(()),
            false => Err(self.exceeded(task, span)),
        }
    }

    pub(super) fn exceeded(self, task: &str, span: Span) -> Error {
        let (amount, unit) = (self.get(), self.1);
        let message =
            format!("{task} needs more than {amount} {unit} (`--scale-limits` allows more)");
        Error::new(Fault::Limit, span, message)
    }
}

/// Counts the memory of a new term or value.
#[inline]
pub(super) fn hold(bytes: usize) {
    HELD.set(HELD.get().wrapping_add(bytes));
}

/// Undoes a [`hold`].
#[inline]
pub(super) fn release(bytes: usize) {
    RELEASED.set(RELEASED.get().wrapping_add(bytes));
}

/// A count of the work that a task has done.
#[derive(Clone, Debug)]
pub(super) struct Budget {
    task: &'static str,
    limit: Limit,
    left: Cell<Option<usize>>,
    /// How much of what has been held is paid for in steps.
    paid: Cell<usize>,
    reserved: Cell<usize>,
}

impl Budget {
    pub fn new(task: &'static str, limit: Limit) -> Self {
        Self {
            task,
            limit,
            left: Cell::new(Some(limit.get())),
            paid: Cell::new(HELD.get()),
            reserved: Cell::new(0),
        }
    }

    /// Counts `steps`, and tells whether the task may go on.
    pub fn spend(&self, steps: usize) -> bool {
        self.left.update(|left| left?.checked_sub(steps));
        self.left.get().is_some()
    }

    /// Counts `steps`, and blames `span` if the task may not go on.
    pub fn charge(&self, steps: usize, span: Span) -> Result<()> {
        if INTERRUPTED.load(Ordering::Relaxed) {
            let message = format!("{} stopped here", self.task);
            return Err(Error::new(Fault::Interrupted, span, message));
        }
        let allocated = HELD.get().wrapping_sub(self.paid.replace(HELD.get()));
        match self.spend(steps + allocated / BYTES_PER_STEP) {
            true => Ok(()),
            false => Err(self.exhausted(span)),
        }
    }

    /// Sets aside `bytes` for what the task has apart from terms and values, in place of any earlier
    /// amount, and blames `span` if there is no room for them.
    pub fn reserve(&self, bytes: usize, span: Span) -> Result<()> {
        self.reserved.set(bytes);
        self.afford(0, span)
    }

    /// Blames `span` if there is no room for `bytes` more.
    pub fn afford(&self, bytes: usize, span: Span) -> Result<()> {
        let held = HELD.get().wrapping_sub(RELEASED.get()) + self.reserved.get();
        MEMORY.check(held.saturating_add(bytes), self.task, span)
    }

    pub fn exhausted(&self, span: Span) -> Error {
        self.limit.exceeded(self.task, span)
    }
}
