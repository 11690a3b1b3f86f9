//! The instructions of the machine. Those that the paper shows have its names.

use super::shortcuts::Shortcut;
use super::value::Value;
use crate::calculus::syntax::{Binary, Direction, Effect, Term, Unary};

/// The place of an instruction in the [`Code`].
pub(super) type Address = u32;

/// One step of the machine.
///
/// An instruction leaves its result in the accumulator. Its first operand is there too, and any
/// others are on the argument stack, the second on top. The *cache* is the variables of the running
/// function, which lie on top of the return stack.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Instruction {
    /// Loads the constant of this number.
    Quote(u32),
    /// Loads the variable that lies this far below the top of the cache.
    Access(u32),
    /// Loads a variable that the running function has captured.
    Envacc(u32),
    /// Loads a variable that an earlier phrase has defined.
    Global(u32),
    /// Loads the running function.
    Myself,
    /// Turns one function of a `let rec .. and` into the one that is this many further on.
    Sibling(i32),

    /// Moves the accumulator to the argument stack.
    Push,
    /// Moves the top of the argument stack to the accumulator.
    Pop,
    /// Reverses the accumulator and this many arguments, which were computed from the left.
    Reverse(u32),
    /// Moves the accumulator to the cache.
    Let,
    /// Drops this many variables from the cache.
    Endlet(u32),

    /// Makes a function, and moves what it captures from the argument stack into it.
    Closure {
        entry: Address,
        captures: u32,
    },
    /// Marks where the arguments of a call end.
    Pushmark,
    /// Saves a return frame, and calls the accumulator with this many arguments.
    Apply(u32),
    /// Drops a cache of this size, and calls the accumulator in place of the running function.
    Termapply(u32),
    /// Moves one more argument to a cache of this size. If there is none, it returns a function that
    /// waits for it.
    Grab(u32),
    /// Drops a cache of this size. If arguments are left, it calls the accumulator with them, and
    /// otherwise it returns. A `reset` mark on the way is removed.
    Return(u32),
    /// Ends the phrase.
    Stop,

    Branch(Address),
    Branchifnot(Address),
    /// Tries the outermost form of its pattern. It moves the parts of the value to the cache, or
    /// branches if that form does not fit.
    Test(Address),
    /// Skips a `for` that has no round. Its counter and its last value are on top of the cache.
    For(Direction, Address),
    /// Starts the next round of a `for`, if there is one.
    Next(Direction, Address),

    Unary(Unary),
    Binary(Binary),
    /// An effect with this many operands.
    Effect(Effect, u32),
    /// Makes a tuple of this many items.
    Tuple(u32),
    /// Applies its constructor.
    Construct,

    /// Saves a trap frame, with the address of the handler. The handler starts with the exception in
    /// the accumulator, and the address that raised it in the cache.
    Pushtrap(Address),
    /// Removes that frame.
    Poptrap,
    /// Raises again the exception on top of the cache, which no arm of a handler fits.
    Reraise,
    /// Raises `Match_failure`.
    Fail,

    /// Saves a return frame as `Apply` does, marks both stacks, and runs the accumulator.
    Reset {
        level: u32,
        arguments: u32,
    },
    /// Moves what lies above the nearest mark of at least this level to the heap, and calls the
    /// accumulator with that continuation.
    Shift(u32),
    /// `Shift`, which removes the mark too.
    Shift0,

    /// Makes the code of a new variable.
    Gensym,
    /// Checks that the accumulator is code.
    Splice,
    /// Turns a constant into its code.
    Lift,
    /// Makes the code of its form, from the code of the parts on the argument stack.
    Build,
}

impl Instruction {
    /// The address in its own function that it may go to.
    pub fn target(&mut self) -> Option<&mut Address> {
        use Instruction::{Branch, Branchifnot, For, Next, Pushtrap, Test};
        match self {
            Branch(to) | Branchifnot(to) | Test(to) | Pushtrap(to) | For(_, to) | Next(_, to) => {
                Some(to)
            }
            _ => None,
        }
    }
}

/// A compiled program.
#[derive(Default)]
pub(super) struct Code {
    pub instructions: Vec<Instruction>,
    /// The term that each instruction comes from. It gives an error its place, and some instructions
    /// their pattern, their constructor or their form.
    pub sources: Vec<Term>,
    pub constants: Vec<Value>,
    /// The shortcut at each address that has one.
    pub shortcuts: Vec<Option<Shortcut>>,
}
