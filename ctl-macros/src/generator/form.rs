//! The forms that the two macros take.

use proc_macro2::TokenTree;
use syn::{Error, Result};

use super::rewrite::Kind;
use super::tokens::{error_at, find_arrow, is_block, is_punct, is_word};

/// `BODY`, `SCOPE => { BODY }` or `SCOPE => move { BODY }`, perhaps with `try` before the braces.
pub(super) struct Form<'t> {
    pub(super) scope: Option<Scope<'t>>,
    pub(super) is_try: bool,
    /// Statements, or one block.
    pub(super) body: Vec<TokenTree>,
}

pub(super) struct Scope<'t> {
    pub(super) expression: &'t [TokenTree],
    pub(super) move_keyword: Option<&'t TokenTree>,
}

impl<'t> Form<'t> {
    pub(super) fn parse(tokens: &'t [TokenTree], kind: Kind) -> Result<Self> {
        match (find_arrow(tokens), kind) {
            (None, _) => Self::plain(tokens, kind),
            (Some(at), Kind::Stackful) => {
                Self::scoped(&tokens[..at], &tokens[at..at + 2], &tokens[at + 2..])
            }
            (Some(at), Kind::Stackless) => {
                let message = "`iter!` may borrow without a scope: write `iter! { .. }`";
                Err(error_at(&tokens[..at + 2], message))
            }
        }
    }

    fn plain(tokens: &'t [TokenTree], kind: Kind) -> Result<Self> {
        let (is_try, body) = match tokens {
            [keyword, ..] if is_word(keyword, "move") => {
                let message = match kind {
                    Kind::Stackful => {
                        "without a scope, a generator always moves what it captures: remove `move`"
                    }
                    Kind::Stackless => "`iter!` always moves what it captures: remove `move`",
                };
                return Err(Error::new(keyword.span(), message));
            }
            [keyword, block, rest @ ..] if is_word(keyword, "try") && is_block(block) => {
                if !matches!(rest, []) && !matches!(rest, [end] if is_punct(end, ';')) {
                    let message = "`try { .. }` must be the whole body: move this inside it";
                    return Err(error_at(rest, message));
                }
                (true, &tokens[1..2])
            }
            _ => (false, tokens),
        };
        let scope = None;
        Ok(Self {
            scope,
            is_try,
            body: body.to_vec(),
        })
    }

    fn scoped(
        expression: &'t [TokenTree],
        arrow: &[TokenTree],
        rest: &'t [TokenTree],
    ) -> Result<Self> {
        if expression.is_empty() {
            let message =
                "expected a scope before `=>`, as in `ctl::scope(|s| generator!(s => { .. }))`";
            return Err(error_at(arrow, message));
        }
        let (move_keyword, rest) = optional("move", rest);
        let (try_keyword, rest) = optional("try", rest);
        let expected_block = "expected the generator's body, as `=> { .. }`, with `move`, `try` or \
            `move try` before the braces if you need them";
        let body = match rest {
            [] => return Err(error_at(arrow, expected_block)),
            [first, ..] if !is_block(first) => return Err(error_at(rest, expected_block)),
            [_] => rest,
            [_, comma] if is_punct(comma, ',') => &rest[..1],
            [_, extra @ ..] => {
                let message = "unexpected tokens after the generator's body";
                return Err(error_at(extra, message));
            }
        };
        let inner = try_inside(&body[0]).filter(|_| try_keyword.is_none());
        Ok(Self {
            scope: Some(Scope {
                expression,
                move_keyword,
            }),
            is_try: try_keyword.is_some() || inner.is_some(),
            body: inner.map_or_else(|| body.to_vec(), |block| vec![block]),
        })
    }
}

/// The inner block of `{ try { .. } }`.
fn try_inside(block: &TokenTree) -> Option<TokenTree> {
    let TokenTree::Group(group) = block else {
        return None;
    };
    let tokens: Vec<TokenTree> = group.stream().into_iter().collect();
    let mut form = Form::plain(&tokens, Kind::Stackful).ok()?;
    form.body.pop().filter(|_| form.is_try)
}

fn optional<'t>(word: &str, tokens: &'t [TokenTree]) -> (Option<&'t TokenTree>, &'t [TokenTree]) {
    match tokens {
        [keyword, rest @ ..] if is_word(keyword, word) => (Some(keyword), rest),
        _ => (None, tokens),
    }
}
