//! The primitive operators, with their spellings and precedences.

/// An operator of one operand.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[expect(missing_docs, reason = "`symbol` spells each")]
pub enum Unary {
    Negate,
    Not,
    StringOfInt,
}

impl Unary {
    /// How it is written.
    pub fn symbol(self) -> &'static str {
        match self {
            Self::Negate => "-",
            Self::Not => "not",
            Self::StringOfInt => "string_of_int",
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

/// How tightly a form binds, as in OCaml.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Precedence {
    /// `fun`, `let`, `if` and `match`, which run as far to the right as they can.
    Open,
    Or,
    And,
    Comparison,
    Concat,
    Cons,
    Sum,
    Product,
    Negation,
    Application,
    Atom,
}

impl Precedence {
    pub fn groups_to_the_right(self) -> bool {
        matches!(self, Self::Or | Self::And | Self::Concat | Self::Cons)
    }
}
