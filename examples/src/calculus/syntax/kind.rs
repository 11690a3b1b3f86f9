//! The forms of terms and patterns.

use std::rc::Rc;

use super::{Binary, Constructor, Effect, Name, Term, Type, Unary};

/// A constant.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Literal {
    /// `()`
    Unit,
    /// `true` or `false`
    Bool(bool),
    /// `42`
    Int(i64),
    /// `"text"`
    String(Rc<str>),
    /// `[]`
    Nil,
}

/// The forms of a term.
#[derive(Clone, Debug, PartialEq)]
pub enum Kind {
    /// A constant.
    Literal(Literal),
    /// `x`
    Var(Name),
    /// `_`, in a pattern.
    Wildcard,
    /// `fun p -> e`, or `function` with several arms.
    Fun(Vec<Arm>),
    /// `let rec f = e in f`, where `e` is a function. With `and`, both sides are [`Together`].
    ///
    /// [`Together`]: Self::Together
    Fix(Arm),
    /// `f e`
    App(Term, Term),
    /// `not e`
    Unary(Unary, Term),
    /// `e + e`
    Binary(Binary, Term, Term),
    /// `r := e`, and the like.
    Effect(Effect, Vec<Term>),
    /// `(e, e)`
    Tuple(Vec<Term>),
    /// The patterns or the terms of `let p = e and p = e`: a tuple that is computed from the left
    /// in either [`Order`](super::Order).
    Together(Vec<Term>),
    /// `None`, or `Some e`
    Construct(Rc<Constructor>, Option<Term>),
    /// `e; e`
    Sequence(Term, Term),
    /// `if e then e else e`
    If(Term, Term, Term),
    /// `let p = e in e`
    Let(Term, Arm),
    /// `match e with p -> e | p -> e`
    Match(Term, Vec<Arm>),
    /// `when e -> e`, as the body of an arm.
    When(Term, Term),
    /// `p as x`, in a pattern.
    As(Term, Term),
    /// `p | p`, in a pattern.
    Or(Term, Term),
    /// `try e with p -> e | p -> e`
    Try(Term, Vec<Arm>),
    /// `for x = e to e do e done`
    For(Direction, Term, Term, Arm),
    /// `while e do e done`
    While(Term, Term),
    /// `(e : t)`
    Annotated(Term, Type),
    /// `shift@n`: a constant, as Honda, Yamamoto and Asai have it.
    Shift(u32),
    /// `reset@n (fun () -> e)`
    Reset(u32, Term),
    /// `shift0 (fun k -> e)`
    Shift0(Arm),
    /// `reset0 (fun () -> e)`
    Reset0(Term),
    /// `throw k e`, where `k` is a variable.
    Throw(Term, Term),
    /// `.<e>.`
    Quote(Term),
    /// `.~e`
    Splice(Term),
    /// A variable that is bound outside the quote that it stands in. It is written like any other,
    /// and marked by [`Scope`](crate::calculus::scope::Scope).
    Lift(Term),
    /// A function of the library, and its closed definition, which is not one of its parts. It is
    /// written as a variable, and marked by [`Scope`](crate::calculus::scope::Scope).
    Library(Name, Term),
}

impl Kind {
    /// What to call this form, in the message of a command that does not cover it.
    pub(in crate::calculus) fn describe(&self) -> String {
        match self {
            Self::Effect(effect @ (Effect::Ref | Effect::Get | Effect::Set), _) => {
                format!("references (`{}`)", effect.symbol())
            }
            Self::Effect(Effect::Print, _) => "printing".to_owned(),
            Self::Effect(Effect::Raise, _) => "exceptions (`raise`)".to_owned(),
            Self::Effect(effect, _) => format!("arrays (`{}`)", effect.symbol()),
            Self::Try(..) => "exceptions (`try`)".to_owned(),
            Self::Construct(constructor, _) => format!("constructors (`{}`)", constructor.name),
            Self::When(..) => "guards (`when`)".to_owned(),
            Self::For(..) => "loops (`for`)".to_owned(),
            Self::While(..) => "loops (`while`)".to_owned(),
            Self::Shift(1) | Self::Reset(1, _) => "`shift` or `reset`".to_owned(),
            Self::Shift(level) | Self::Reset(level, _) => format!("operators of level {level}"),
            _ => "quotes, `shift0`, `reset0` or `throw`".to_owned(),
        }
    }
}

/// Which way a `for` counts.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Direction {
    /// `to`
    Up = 1,
    /// `downto`
    Down = -1,
}

impl Direction {
    /// Whether counting from `first` to `last` takes any round at all.
    pub fn reaches(self, first: i64, last: i64) -> bool {
        match self {
            Self::Up => first <= last,
            Self::Down => first >= last,
        }
    }
}

/// `pattern -> body`. A pattern is a term of constants, variables, `_`, data, `as`, `|` and
/// annotations.
#[derive(Clone, Debug, PartialEq)]
pub struct Arm {
    /// What binds.
    pub pattern: Term,
    /// Its scope.
    pub body: Term,
}
