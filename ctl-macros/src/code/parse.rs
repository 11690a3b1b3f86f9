//! Sets the splices of a quote aside, and reads the rest as Rust.

use proc_macro2::{Delimiter, Group, TokenStream, TokenTree};
use syn::ext::IdentExt;
use syn::parse::Parser;
use syn::{Block, Error, Result, Stmt};

use super::marker::{Marker, PREFIX};
use super::nesting;
use super::quotation::Source;

pub struct Parsed {
    /// The quote, with a [`Marker::Splice`] for each splice.
    pub body: Vec<Stmt>,
    pub splices: Vec<Source>,
}

pub fn parse(input: TokenStream) -> Result<Parsed> {
    nesting::check(input.clone(), 0)?;
    let mut splices = Vec::new();
    let rust = set_splices_aside(input, &mut splices)?;
    let body = Block::parse_within.parse2(rust)?;
    Ok(Parsed { body, splices })
}

fn set_splices_aside(input: TokenStream, splices: &mut Vec<Source>) -> Result<TokenStream> {
    let mut output = Vec::new();
    let mut tokens = input.into_iter().peekable();
    while let Some(token) = tokens.next() {
        output.push(match token {
            TokenTree::Punct(hash) if hash.as_char() == '#' && !is_attribute(tokens.peek()) => {
                let splice = splice(tokens.next()).ok_or_else(|| {
                    Error::new(hash.span(), "a splice is `#name` or `#(expression)`")
                })?;
                let marker = Marker::Splice.ident(splices.len(), splice.span());
                splices.push(splice);
                marker.into()
            }
            TokenTree::Group(group) => {
                let inside = set_splices_aside(group.stream(), splices)?;
                let mut rebuilt = Group::new(group.delimiter(), inside);
                rebuilt.set_span(group.span());
                rebuilt.into()
            }
            TokenTree::Ident(name) if name == "$crate" => {
                let advice = "paths are generated as written, so `$crate` would mean nothing: \
                              write the crate's name";
                return Err(Error::new(name.span(), advice));
            }
            TokenTree::Ident(name) if name.unraw().to_string().starts_with(PREFIX) => {
                let advice = format!("names that start with `{PREFIX}` are reserved: pick another");
                return Err(Error::new(name.span(), advice));
            }
            other => other,
        });
    }
    Ok(output.into_iter().collect())
}

fn is_attribute(after_hash: Option<&TokenTree>) -> bool {
    match after_hash {
        Some(TokenTree::Group(group)) => group.delimiter() == Delimiter::Bracket,
        Some(TokenTree::Punct(punct)) => punct.as_char() == '!',
        _ => false,
    }
}

fn splice(after_hash: Option<TokenTree>) -> Option<Source> {
    match after_hash? {
        TokenTree::Ident(name) if name == "self" => Some(Source::Name(name)),
        name @ TokenTree::Ident(_) => syn::parse2(name.into()).ok().map(Source::Name),
        // An undelimited group is a fragment of a `macro_rules!` macro, as in `#$e`.
        TokenTree::Group(group)
            if matches!(group.delimiter(), Delimiter::Parenthesis | Delimiter::None)
                && !group.stream().is_empty() =>
        {
            Some(Source::Expr(group))
        }
        _ => None,
    }
}
