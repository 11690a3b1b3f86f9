//! The names of variables, constructors and types.

use std::fmt::{self, Display};
use std::rc::Rc;

/// A name. One that was written in the source differs from every generated one.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Name {
    stamp: usize,
    text: Rc<str>,
}

/// What a pass knows of each variable in scope. Adding one leaves the old map as it is.
pub(in crate::calculus) type Env<T> = rpds::RedBlackTreeMap<Name, T>;

impl Name {
    /// A name that differs from this one and reads the same: the variable of generated code that a
    /// binder makes, or the type that a declaration makes. Stamps count from 1.
    pub(in crate::calculus) fn stamped(&self, stamp: usize) -> Self {
        let text = self.text.clone();
        Self { stamp, text }
    }

    /// Whether this is a variable of generated code.
    pub fn is_generated(&self) -> bool {
        self.stamp != 0
    }

    /// The name as it was written.
    pub fn text(&self) -> &str {
        &self.text
    }

    /// Whether it starts with a capital letter, as a constructor does.
    pub(super) fn is_capitalised(&self) -> bool {
        self.text.starts_with(char::is_uppercase)
    }
}

impl From<&str> for Name {
    fn from(text: &str) -> Self {
        let text = text.into();
        Self { stamp: 0, text }
    }
}

impl Display for Name {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self.stamp {
            0 => f.write_str(&self.text),
            stamp => write!(f, "{}_{stamp}", self.text),
        }
    }
}
