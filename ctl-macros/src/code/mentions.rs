//! What the tokens of a splice may refer to. A splice is ordinary Rust, and is not parsed.

use std::collections::HashSet;

use proc_macro2::{Delimiter, Group, Spacing, TokenStream, TokenTree};
use syn::Lit;
use syn::ext::IdentExt;

use super::format;

#[derive(Default)]
pub struct Mentions {
    pub names: HashSet<String>,
    /// The names in strings that an unknown macro gets. It may format one now, or quote it.
    pub doubtful_names: HashSet<String>,
    pub labels: HashSet<String>,
    /// The labels that follow a `break`.
    pub broken_labels: HashSet<String>,
    /// Whether there is a macro call, which may be another quote.
    pub has_macro: bool,
}

/// Where some tokens of a splice stand.
#[derive(Clone, Copy, Default)]
struct Context {
    /// In a nested quote. Any macro but std's may be one, since `code!` can be renamed or wrapped.
    is_quoted: bool,
    strings: Strings,
}

/// What the string literals among some tokens are.
#[derive(Clone, Copy, Default, PartialEq)]
enum Strings {
    #[default]
    Text,
    QuotedFormats,
    Unknown,
}

impl Mentions {
    pub fn of(splice: &Group) -> Self {
        let mut found = Self::default();
        let mut streams = vec![(splice.stream(), Context::default())];
        while let Some((stream, context)) = streams.pop() {
            let tokens = without_invisible_groups(stream);
            for (at, token) in tokens.iter().enumerate() {
                let before = &tokens[..at];
                match token {
                    TokenTree::Group(group) => {
                        found.has_macro |= macro_name(before).is_some();
                        streams.push((group.stream(), context.inside(before)));
                    }
                    TokenTree::Ident(name) => found.word(before, name.unraw().to_string()),
                    TokenTree::Literal(text) => found.literal(context, Lit::new(text.clone())),
                    TokenTree::Punct(_) => {}
                }
            }
        }
        found
    }

    fn word(&mut self, before: &[TokenTree], word: String) {
        match before {
            [before @ .., TokenTree::Punct(tick)]
                if tick.as_char() == '\'' && tick.spacing() == Spacing::Joint =>
            {
                if matches!(before, [.., TokenTree::Ident(word)] if word == "break") {
                    self.broken_labels.insert(word.clone());
                }
                self.labels.insert(word);
            }
            _ => drop(self.names.insert(word)),
        }
    }

    fn literal(&mut self, context: Context, literal: Lit) {
        let names = match context.strings {
            Strings::Text => return,
            Strings::QuotedFormats => &mut self.names,
            Strings::Unknown => &mut self.doubtful_names,
        };
        if let Lit::Str(text) = literal {
            names.extend(format::Uses::of(&text.value()).names);
        }
    }
}

impl Context {
    /// The context in the group that follows `before`.
    fn inside(self, before: &[TokenTree]) -> Self {
        let (is_quoted, strings) = match macro_name(before).as_deref() {
            Some(name) if format::position(name).is_some() && self.is_quoted => {
                (true, Strings::QuotedFormats)
            }
            Some(name) if format::position(name).is_some() => (false, Strings::Text),
            Some("dbg" | "matches" | "vec") => (self.is_quoted, Strings::Text),
            Some(_) => (true, Strings::Unknown),
            None if matches!(before, [.., TokenTree::Punct(hash)] if hash.as_char() == '#') => {
                (false, Strings::Text)
            }
            None => (self.is_quoted, Strings::Text),
        };
        Self { is_quoted, strings }
    }
}

/// The name of the macro whose arguments follow `before`.
fn macro_name(before: &[TokenTree]) -> Option<String> {
    match before {
        [.., TokenTree::Ident(name), TokenTree::Punct(bang)] if bang.as_char() == '!' => {
            // In `if !(..)` and its like, the word is a keyword.
            let name = syn::parse2::<syn::Ident>(TokenTree::from(name.clone()).into());
            name.ok().map(|name| name.to_string())
        }
        _ => None,
    }
}

fn without_invisible_groups(stream: TokenStream) -> Vec<TokenTree> {
    let open = |token: TokenTree| match token {
        TokenTree::Group(group) if group.delimiter() == Delimiter::None => {
            without_invisible_groups(group.stream())
        }
        other => vec![other],
    };
    stream.into_iter().flat_map(open).collect()
}
