//! The order in which the parts of a term are computed.

use clap::ValueEnum;

use super::{Kind, Term};

/// Which operand of a call, an operator or a tuple is computed first.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, ValueEnum)]
pub enum Order {
    /// The function and then its argument, as in the papers' calculi and in Rust
    #[default]
    LeftToRight,
    /// The last argument first, as in Caml Light and OchaCaml
    RightToLeft,
}

impl Order {
    /// The order for the parts of `term`, since a few forms always go from the left.
    pub(in crate::calculus) fn within(self, term: &Term) -> Self {
        match term.kind() {
            Kind::Together(_) | Kind::For(..) => Self::LeftToRight,
            _ => self,
        }
    }

    /// Which [parts](Term::parts) of `term` are computed before its own rule applies, and in turn.
    pub(in crate::calculus) fn operands(self, term: &Term) -> Vec<usize> {
        use Kind::{Fix, For, Fun, If, Let, Match, Sequence, Shift0, Try, While};
        let count = match term.kind() {
            Fun(_) | Fix(_) | Shift0(_) | While(..) => 0,
            If(..) | Let(..) | Match(..) | Sequence(..) | Try(..) => 1,
            For(..) => 2,
            _ => term.parts().len(),
        };
        match self.within(term) {
            Self::LeftToRight => (0..count).collect(),
            Self::RightToLeft => (0..count).rev().collect(),
        }
    }
}
