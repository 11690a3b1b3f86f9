//! Refuses a quote that is too deep to parse. The parser recurses, on the compiler's stack.

use proc_macro2::{Delimiter, Punct, Spacing, TokenStream, TokenTree};
use syn::{Error, Result};

/// How deeply a quote may nest, counting each operator of a chain and each bracket.
const MAX_DEPTH: usize = 256;

/// The keywords that put what follows them a level down, or that may precede a closure.
const NESTING_WORDS: &[&str] = &[
    "as", "async", "become", "box", "break", "const", "dyn", "for", "if", "impl", "in", "match",
    "move", "mut", "return", "static", "while", "yield",
];

/// Checks the Rust of a quote, which lies `outer` levels deep. Its splices are rustc's to parse.
pub fn check(stream: TokenStream, outer: usize) -> Result<()> {
    let tokens = Vec::from_iter(stream);
    let mut gauge = Gauge::at(outer);
    for (at, token) in tokens.iter().enumerate() {
        let before = &tokens[..at];
        gauge.pass(before, token);
        if gauge.depth > MAX_DEPTH {
            let advice = "this quote nests too deeply: split it with `let`, or into several quotes";
            return Err(Error::new(token.span(), advice));
        }
        if let TokenTree::Group(group) = token
            && !(ends_with(before, '#') && group.delimiter() != Delimiter::Bracket)
        {
            check(group.stream(), gauge.depth)?;
        }
    }
    Ok(())
}

/// An estimate from above of the depth of the syntax tree, along the tokens between two brackets.
struct Gauge {
    outer: usize,
    depth: usize,
    /// The depth after each `<` that may have opened a list, and is not yet closed.
    angles: Vec<usize>,
    /// The depth at the start of the closure parameters that are open.
    parameters: Option<usize>,
}

impl Gauge {
    fn at(outer: usize) -> Self {
        Self {
            outer,
            depth: outer,
            angles: Vec::new(),
            parameters: None,
        }
    }

    fn pass(&mut self, before: &[TokenTree], token: &TokenTree) {
        let follows_block = matches!(
            before, [.., TokenTree::Group(group)] if group.delimiter() == Delimiter::Brace
        );
        match token {
            TokenTree::Punct(punct) => self.punctuation(before, punct),
            TokenTree::Ident(word) => {
                if follows_block && word != "else" && word != "as" && word != "in" {
                    *self = Self::at(self.outer);
                }
                self.depth += usize::from(is_nesting_word(token));
            }
            TokenTree::Group(_) => self.depth += 1,
            TokenTree::Literal(_) => {}
        }
    }

    fn punctuation(&mut self, before: &[TokenTree], punct: &Punct) {
        match punct.as_char() {
            '#' | ':' => return,
            ';' => return *self = Self::at(self.outer),
            '>' if is_joined_to(before, '=') => return *self = Self::at(self.outer),
            ',' => {
                let list = self.angles.last().copied().max(self.parameters);
                return self.depth = list.unwrap_or(self.outer);
            }
            '<' if !matches!(before, [.., TokenTree::Literal(_)]) && !is_joined_to(before, '<') => {
                self.angles.push(self.depth + 1);
            }
            '>' if !is_joined_to(before, '-') => drop(self.angles.pop()),
            '|' if self.parameters.is_some() => self.parameters = None,
            '|' if starts_operand(before) => self.parameters = Some(self.depth + 1),
            _ => {}
        }
        self.depth += 1;
    }
}

/// Whether a `|` after these tokens opens a closure, rather than being an operator.
fn starts_operand(before: &[TokenTree]) -> bool {
    match before {
        [] => true,
        [earlier @ .., _] if is_joined_to(before, '|') => ends_with(earlier, '|'),
        [.., TokenTree::Punct(punct)] => punct.as_char() != '?',
        [.., other] => is_nesting_word(other),
    }
}

fn is_nesting_word(token: &TokenTree) -> bool {
    matches!(token, TokenTree::Ident(word) if NESTING_WORDS.iter().any(|keyword| word == keyword))
}

fn ends_with(tokens: &[TokenTree], last: char) -> bool {
    matches!(tokens, [.., TokenTree::Punct(punct)] if punct.as_char() == last)
}

fn is_joined_to(before: &[TokenTree], last: char) -> bool {
    ends_with(before, last)
        && matches!(before, [.., TokenTree::Punct(punct)] if punct.spacing() == Spacing::Joint)
}
