//! From text to phrases.
//!
//! Each phrase is parsed by itself, in the [`Vocabulary`] that the earlier ones leave. One token
//! decides each choice, and nothing that nests is tried twice, so the time is linear.
//!
//! # Version 1
//!
//! In version 1 of the language, `end` and `None` are variables, `x<-1` is a comparison, and a
//! comment ends at the first `*)`. Every program of that version keeps its meaning: a text is read
//! by those rules first, and that reading stands if it has no error and no unbound variable.

mod chain;
mod pattern;
mod phrase;
mod rule;
mod term;
mod ty;

use super::lex::{Token, Version, lex};
use super::{Phrase, Term, Vocabulary};
use crate::calculus::error::{Error, Result};
use rule::State;

/// Reads a program: phrases, each ended by `;;` or by the end of the text.
pub fn parse(text: &str) -> Result<Vec<Phrase>> {
    Program::read(text, Variables::Bound).whole()
}

/// [`parse`], for a program that may have free variables, as the translations allow.
pub fn parse_open(text: &str) -> Result<Vec<Phrase>> {
    Program::read(text, Variables::Free).whole()
}

/// Whether `text` ends with a `;;`, or has only blanks and comments.
pub(in crate::calculus) fn is_finished(text: &str) -> bool {
    matches!(lex(text, 0, Version::Current)[..], [] | [.., (END, _)])
}

const END: Token = Token::Word(";;");

/// What a command asks of a program's variables.
#[derive(Clone, Copy, PartialEq)]
pub(in crate::calculus) enum Variables {
    Bound,
    Free,
}

/// As much of a program as can be read.
pub(in crate::calculus) struct Program {
    pub phrases: Vec<Phrase>,
    /// What is wrong with the next phrase, if there is one.
    pub error: Option<Error>,
}

impl Program {
    pub fn read(text: &str, variables: Variables) -> Self {
        let first = Self::in_version(text, 0, Version::First, Vocabulary::of_version_1());
        let vocabulary = Vocabulary::default();
        // A free variable is no obstacle to a translation, unless its name now means something.
        let may_be_free = |variable: &Term| {
            let is_plain = |name| vocabulary.is_variable(name) && name.text() != "answer";
            variables == Variables::Free && variable.name().is_some_and(is_plain)
        };
        if first.error.is_none()
            && Phrase::free_variables(&first.phrases)
                .iter()
                .all(may_be_free)
        {
            return first;
        }
        match Self::continuing(text, 0, vocabulary) {
            Self { error: Some(_), .. }
                if variables == Variables::Free && first.error.is_none() =>
            {
                first
            }
            current => current,
        }
    }

    /// The phrases from the byte `start` of `text` on, where those before it have left `vocabulary`.
    pub fn continuing(text: &str, start: usize, vocabulary: Vocabulary) -> Self {
        Self::in_version(text, start, Version::Current, vocabulary)
    }

    fn in_version(text: &str, start: usize, version: Version, vocabulary: Vocabulary) -> Self {
        let tokens = lex(text, start, version);
        let (parser, mut state) = (phrase::phrase(), State::new(version, vocabulary));
        let mut phrases = Vec::new();
        for tokens in tokens.split_inclusive(|(token, _)| *token == END) {
            match rule::apply(&parser, tokens, &mut state) {
                Ok(phrase) => phrases.extend(phrase.inspect(|new| state.vocabulary.learn(new))),
                Err(error) => {
                    return Self {
                        phrases,
                        error: Some(error),
                    };
                }
            }
        }
        Self {
            phrases,
            error: None,
        }
    }

    fn whole(self) -> Result<Vec<Phrase>> {
        self.error.map_or(Ok(self.phrases), Err)
    }
}
