//! What a program is, and the table that lists those of a file.

use std::any::Any;
use std::fmt::{self, Debug, Display};
use std::panic;

use super::source;

/// One of the five papers, in the order in which a learner would read them.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Paper {
    /// Asai, *Introduction to Programming with Shift and Reset*.
    Tutorial,
    /// Masuko and Asai, *Towards an Extension of Caml Light with shift/reset*.
    CamlLight,
    /// Suzuki and Kameyama, *Construction of Type System for Family of Control Operator*.
    Hierarchy,
    /// Oishi, *Design and Implementation of a Type System for a Code Generation Language with
    /// Safe Code Motion*.
    Staging,
    /// Honda, Yamamoto and Asai, *A Proof of Reflection for a Typed Language with shift/reset*.
    Reflection,
}

impl Paper {
    /// The paper's name on the command line.
    pub fn name(self) -> &'static str {
        match self {
            Self::Tutorial => "tutorial",
            Self::CamlLight => "caml-light",
            Self::Hierarchy => "hierarchy",
            Self::Staging => "staging",
            Self::Reflection => "reflection",
        }
    }
}

/// A program from a paper.
#[derive(Debug)]
pub struct Program {
    /// Where it is from.
    pub paper: Paper,
    /// The section of that paper.
    pub section: &'static str,
    /// The name of its function.
    pub name: &'static str,
    /// The result that it should print.
    pub expected: &'static str,
    /// The file that defines it, relative to the workspace.
    pub path: &'static str,
    pub(super) file_text: &'static str,
    pub(super) function: fn() -> Outcome,
}

impl Program {
    /// Runs the program. A panic becomes its result, so that the others still run.
    pub fn run(&self) -> Outcome {
        panic::catch_unwind(self.function).unwrap_or_else(|_| Outcome::text("a panic"))
    }

    /// The program's function, with whatever else in its file it needs.
    pub fn source(&self) -> String {
        source::excerpt(self.file_text, self.name)
    }
}

impl Display for Program {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let (paper, section, name) = (self.paper.name(), self.section, self.name);
        write!(f, "{paper:<10}  {section:<5}  {name}")
    }
}

/// What a program gave.
#[derive(Clone, Debug)]
pub struct Outcome {
    /// The text that is compared with the expected result. It may span lines.
    pub result: String,
    /// Generated code, printed under the result and not compared.
    pub code: Option<String>,
}

impl Outcome {
    /// A result as `{:?}` prints it.
    pub fn value(result: impl Debug) -> Self {
        Self::text(format!("{result:?}"))
    }

    /// A result as `{}` prints it: a term or a type, say, without quotes and escapes.
    pub fn text(result: impl Display) -> Self {
        Self {
            result: result.to_string(),
            code: None,
        }
    }

    /// Adds the code that the program generated.
    #[must_use]
    pub fn with_code(self, code: impl Display) -> Self {
        Self {
            code: Some(code.to_string()),
            ..self
        }
    }

    /// [`Outcome::value`], except that an `Outcome` stands for itself.
    pub fn of<T: Debug + 'static>(result: T) -> Self {
        match (&result as &dyn Any).downcast_ref::<Self>() {
            Some(outcome) => outcome.clone(),
            None => Self::value(result),
        }
    }
}

/// Defines `PROGRAMS`, the table of the programs in the file of the given name.
///
/// A row gives the [`Paper`], the section, the function and the expected text. The function
/// returns an [`Outcome`], or any other value, which is then printed with `{:?}`.
///
/// ```text
/// programs! {
///     in "discarding.rs":
///     Tutorial "2.5" discard => "10",
///     Tutorial "2.5" discard_for_a_string => r#""hello""#,
/// }
/// ```
macro_rules! programs {
    (in $file:literal: $($paper:ident $section:literal $name:ident => $expected:expr),* $(,)?) => {
        pub(in $crate::papers) const PROGRAMS: &[$crate::papers::Program] = &[$(
            $crate::papers::Program {
                paper: $crate::papers::Paper::$paper,
                section: $section,
                name: stringify!($name),
                expected: $expected,
                path: file!(),
                file_text: include_str!($file),
                function: || $crate::papers::Outcome::of($name()),
            }
        ),*];
    };
}
pub(super) use programs;
