//! What can go wrong with a program, and where.

use std::fmt::{self, Display};

/// A range of bytes in the source.
pub type Span = chumsky::span::SimpleSpan;

/// The result of any pass over a program.
pub type Result<T> = std::result::Result<T, Error>;

/// The kinds of error.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Fault {
    /// The text is not a program.
    Syntax,
    /// A name is unbound, or something is used at the wrong stage.
    Scope,
    /// The term has no type.
    Type,
    /// No reduction rule applies, or generated code is open. Types rule this out.
    Stuck,
    /// The program failed as a typed one may: an exception was not caught, or an integer overflowed.
    Failure,
    /// The command does not cover this construct.
    Unsupported,
    /// The program is past one of the [limits](super::limits).
    Limit,
    /// The user pressed Ctrl-C.
    Interrupted,
}

/// An error, with the place to blame.
#[derive(Clone, Debug)]
pub struct Error {
    /// Its kind.
    pub fault: Fault,
    /// The place.
    pub span: Span,
    /// What is wrong there.
    pub message: String,
}

impl Error {
    pub(super) fn new(fault: Fault, span: Span, message: impl Into<String>) -> Self {
        let message = message.into();
        Self {
            fault,
            span,
            message,
        }
    }
}

impl Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let kind = match self.fault {
            Fault::Syntax => "syntax error",
            Fault::Scope => "scope error",
            Fault::Type => "type error",
            Fault::Stuck | Fault::Failure => "run-time error",
            Fault::Unsupported => "not supported",
            Fault::Limit => "limit exceeded",
            Fault::Interrupted => "interrupted",
        };
        write!(f, "{kind}: {}", self.message)
    }
}

impl std::error::Error for Error {}
