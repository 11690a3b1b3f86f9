//! Small questions about tokens.

use proc_macro2::{Delimiter, Spacing, Span, TokenTree};
use quote::quote;
use syn::Error;

/// Whether a token at any depth passes `test`.
pub(super) fn any_token(tokens: &[TokenTree], test: fn(&TokenTree) -> bool) -> bool {
    tokens.iter().any(|token| match token {
        TokenTree::Group(group) => any_token(&Vec::from_iter(group.stream()), test),
        _ => test(token),
    })
}

/// A span that errors show at the user's token, but that is hygienic and that lints leave alone.
pub(super) fn generated_at(token: Span) -> Span {
    Span::mixed_site().located_at(token)
}

pub(super) fn error_at(tokens: &[TokenTree], message: &str) -> Error {
    Error::new_spanned(quote!(#(#tokens)*), message)
}

/// Finds the scope's `=>`. Statements have none outside their brackets.
pub(super) fn find_arrow(tokens: &[TokenTree]) -> Option<usize> {
    (0..tokens.len()).find(|&at| starts_with_arrow(&tokens[at..]))
}

pub(super) fn starts_with_arrow(tokens: &[TokenTree]) -> bool {
    matches!(tokens, [TokenTree::Punct(first), second, ..]
        if first.as_char() == '=' && first.spacing() == Spacing::Joint && is_punct(second, '>'))
}

/// Whether `token` is `{ .. }`, or a fragment such as `$body:block`.
pub(super) fn is_block(token: &TokenTree) -> bool {
    matches!(token, TokenTree::Group(group)
        if matches!(group.delimiter(), Delimiter::Brace | Delimiter::None))
}

pub(super) fn separates(token: &TokenTree) -> bool {
    is_punct(token, ',') || is_punct(token, ';')
}

pub(super) fn is_punct(token: &TokenTree, symbol: char) -> bool {
    matches!(token, TokenTree::Punct(punct) if punct.as_char() == symbol)
}

pub(super) fn is_word(token: &TokenTree, word: &str) -> bool {
    matches!(token, TokenTree::Ident(name) if name == word)
}
