//! The primitive operators, with their spellings and precedences.

/// An operator of one operand.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[expect(missing_docs, reason = "`symbol` spells each")]
pub enum Unary {
    Negate,
    Not,
    StringOfInt,
    IntOfString,
    StringLength,
}

impl Unary {
    /// How it is written.
    pub fn symbol(self) -> &'static str {
        match self {
            Self::Negate => "-",
            Self::Not => "not",
            Self::StringOfInt => "string_of_int",
            Self::IntOfString => "int_of_string",
            Self::StringLength => "string_length",
        }
    }
}

/// An operator that evaluates both its operands. `&&` and `||` are forms of `if`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[expect(missing_docs, reason = "`symbol` spells each")]
pub enum Binary {
    Add,
    Subtract,
    Multiply,
    Divide,
    Modulo,
    Concat,
    Cons,
    Append,
    Equal,
    NotEqual,
    Less,
    LessEqual,
    Greater,
    GreaterEqual,
}

impl Binary {
    /// Every operator.
    pub const ALL: [Self; 14] = [
        Self::Add,
        Self::Subtract,
        Self::Multiply,
        Self::Divide,
        Self::Modulo,
        Self::Concat,
        Self::Cons,
        Self::Append,
        Self::Equal,
        Self::NotEqual,
        Self::Less,
        Self::LessEqual,
        Self::Greater,
        Self::GreaterEqual,
    ];

    /// How it is written.
    pub fn symbol(self) -> &'static str {
        match self {
            Self::Add => "+",
            Self::Subtract => "-",
            Self::Multiply => "*",
            Self::Divide => "/",
            Self::Modulo => "mod",
            Self::Concat => "^",
            Self::Cons => "::",
            Self::Append => "@",
            Self::Equal => "=",
            Self::NotEqual => "<>",
            Self::Less => "<",
            Self::LessEqual => "<=",
            Self::Greater => ">",
            Self::GreaterEqual => ">=",
        }
    }

    pub(super) fn precedence(self) -> Precedence {
        match self {
            Self::Multiply | Self::Divide | Self::Modulo => Precedence::Product,
            Self::Add | Self::Subtract => Precedence::Sum,
            Self::Cons => Precedence::Cons,
            Self::Concat | Self::Append => Precedence::Concat,
            _ => Precedence::Comparison,
        }
    }
}

/// An operation on the store, on the output or on the handlers of exceptions.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Effect {
    /// `ref e`
    Ref,
    /// `!r`
    Get,
    /// `r := e`
    Set,
    /// `[|e; e|]`
    Array,
    /// `make_vect n e`
    MakeArray,
    /// `vect_length a`
    Length,
    /// `a.(i)`
    GetItem,
    /// `a.(i) <- e`
    SetItem,
    /// `print_string e`
    Print,
    /// `raise e`
    Raise,
}

impl Effect {
    /// How it is written, without its operands.
    pub fn symbol(self) -> &'static str {
        match self {
            Self::Ref => "ref",
            Self::Get => "!",
            Self::Set => ":=",
            Self::Array => "[| |]",
            Self::MakeArray => "make_vect",
            Self::Length => "vect_length",
            Self::GetItem => ".( )",
            Self::SetItem => ".( ) <-",
            Self::Print => "print_string",
            Self::Raise => "raise",
        }
    }

    /// Whether it works on a reference or an array.
    pub fn uses_store(self) -> bool {
        !matches!(self, Self::Print | Self::Raise)
    }
}

/// How tightly a form binds, as in OCaml.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Precedence {
    Sequence,
    /// `fun`, `let`, `if`, `match` and `try`, which run as far to the right as they can.
    Open,
    /// `as`, in a pattern.
    Alias,
    /// `|`, in a pattern.
    Alternative,
    Assignment,
    Comma,
    Or,
    And,
    Comparison,
    Concat,
    Cons,
    Sum,
    Product,
    Negation,
    Application,
    Index,
    Atom,
}

impl Precedence {
    pub fn groups_to_the_right(self) -> bool {
        use Precedence::{And, Assignment, Comma, Concat, Cons, Or};
        matches!(self, Assignment | Comma | Or | And | Concat | Cons)
    }
}
