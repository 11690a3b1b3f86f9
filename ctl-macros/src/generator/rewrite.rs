//! Turns each `yield x` into a call on a hidden variable.
//!
//! The body is rewritten as tokens, and not as a syntax tree. That reaches into the arguments of
//! other macros, and leaves rustc to report mistakes in its own words at the user's tokens.
//!
//! A nested `generator!` or `iter!` cannot be told by its name, since it may be renamed or wrapped
//! in another macro. So the outer one rewrites every `yield` in sight, and the inner one, which
//! expands later, takes over the calls that it finds. It knows them by their empty `::<>`. Each
//! expansion's [`YIELDER`] is hygienic.

use proc_macro2::{Delimiter, Group, Ident, Span, TokenStream, TokenTree};
use quote::{quote, quote_spanned};
use syn::parse::{ParseStream, Parser};
use syn::{Error, Expr, Lit, Result, Token};

use super::tokens::{any_token, generated_at, is_punct, is_word, separates, starts_with_arrow};

/// The name of the body's argument. Some of rustc's messages show it, so it is the user's own word.
pub(super) const YIELDER: &str = "r#yield";

/// Which macro a body belongs to.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Kind {
    /// `generator!`, whose body is a closure.
    Stackful,
    /// `iter!`, whose body is an `async` block, and awaits each call.
    Stackless,
}

pub(super) fn yielder(at: Span) -> Ident {
    Ident::new_raw("yield", generated_at(at))
}

/// Makes every `yield` in `tokens` a call on this expansion's yielder.
pub(super) fn rewrite(tokens: &[TokenTree], kind: Kind) -> Result<TokenStream> {
    let mut output = Vec::new();
    let mut position = 0;
    while let Some(token) = tokens.get(position) {
        let (before, after) = (&tokens[..position], &tokens[position + 1..]);
        position += 1;
        match token {
            // `$yield` is a variable of some `macro_rules!`.
            TokenTree::Ident(_) if before.last().is_some_and(|last| is_punct(last, '$')) => {
                output.push(token.clone());
            }
            TokenTree::Ident(keyword) if keyword == "yield" => {
                reject_other_dialects(before, keyword, after)?;
                let operand = &after[..operand_length(after)];
                position += operand.len();
                output.extend(call(keyword.span(), value(keyword, operand, kind)?, kind));
            }
            TokenTree::Ident(name) if name == YIELDER => match earlier_call(after) {
                Some((operand, length)) => {
                    position += length;
                    output.extend(call(name.span(), rewrite(&operand, kind)?, kind));
                }
                None => output.push(token.clone()),
            },
            TokenTree::Group(group) => {
                output.push(rewrite_group(before, group, after, kind)?.into());
            }
            _ => output.push(token.clone()),
        }
    }
    Ok(TokenStream::from_iter(output))
}

fn rewrite_group(
    before: &[TokenTree],
    group: &Group,
    after: &[TokenTree],
    kind: Kind,
) -> Result<Group> {
    let (delimiter, span) = if needs_parentheses(before, group, after) {
        (Delimiter::Parenthesis, generated_at(group.span()))
    } else if has_yield(group) {
        (group.delimiter(), group.span())
    } else {
        return Ok(group.clone());
    };
    let mut rewritten = Group::new(delimiter, rewrite(&Vec::from_iter(group.stream()), kind)?);
    rewritten.set_span(span);
    Ok(rewritten)
}

fn call(keyword: Span, value: TokenStream, kind: Kind) -> TokenStream {
    let (yielder, span) = (yielder(keyword), generated_at(keyword));
    match kind {
        Kind::Stackful => quote_spanned!(span=> #yielder.yield_::<>(#value)),
        Kind::Stackless => quote_spanned!(span=> #yielder.yield_::<>(#value).await),
    }
}

/// The operand of a call that an outer expansion has made, and how many tokens follow its yielder.
fn earlier_call(after: &[TokenTree]) -> Option<(Vec<TokenTree>, usize)> {
    let [
        _,
        method,
        _,
        _,
        _,
        close,
        TokenTree::Group(operand),
        rest @ ..,
    ] = after
    else {
        return None;
    };
    if !is_word(method, "yield_") || !is_punct(close, '>') {
        return None;
    }
    let is_awaited =
        matches!(rest, [dot, word, ..] if is_punct(dot, '.') && is_word(word, "await"));
    let length = after.len() - rest.len() + if is_awaited { 2 } else { 0 };
    Some((Vec::from_iter(operand.stream()), length))
}

fn value(keyword: &Ident, operand: &[TokenTree], kind: Kind) -> Result<TokenStream> {
    match operand {
        [] => Ok(quote_spanned!(generated_at(keyword.span())=> ())),
        // rustc would blame the call's closing parenthesis, which the user cannot see.
        [.., TokenTree::Punct(last)] if is_malformed(operand) => {
            let message = "the value of this `yield` is unfinished";
            Err(Error::new(last.span(), message))
        }
        _ => rewrite(operand, kind),
    }
}

/// Whether `operand` is neither an expression nor, perhaps, the template of one.
fn is_malformed(operand: &[TokenTree]) -> bool {
    let is_dollar = |token: &TokenTree| is_punct(token, '$');
    !any_token(operand, is_dollar) && syn::parse2::<Expr>(quote!(#(#operand)*)).is_err()
}

/// How many of the tokens after a `yield` are its operand. Like `return`, it takes all it can.
fn operand_length(after: &[TokenTree]) -> usize {
    let ends_at = |at: &usize| starts_with_terminator(&after[*at..]);
    let limit = (0..after.len()).find(ends_at).unwrap_or(after.len());
    let count_rest = |input: ParseStream<'_>| {
        if Expr::peek(input) || input.peek(Token![$]) {
            input.parse::<Expr>()?;
        }
        if input.peek(Token![$]) {
            return Err(input.error("a template goes on"));
        }
        Ok(input.parse::<TokenStream>()?.into_iter().count())
    };
    match count_rest.parse2(after[..limit].iter().cloned().collect()) {
        Ok(rest) => limit.saturating_sub(rest),
        // Either a mistake, which rustc will report, or the template of a `macro_rules!`.
        Err(_) if after.get(limit).is_some_and(|end| is_punct(end, ';')) => limit,
        Err(_) => (0..limit)
            .find(|&at| is_punct(&after[at], ','))
            .unwrap_or(limit),
    }
}

/// Whether no operand reaches into `tokens`: they start with `;`, `=>`, `$(; ..)` or `$(, ..)`.
fn starts_with_terminator(tokens: &[TokenTree]) -> bool {
    match tokens {
        [dollar, TokenTree::Group(repeated), ..] if is_punct(dollar, '$') => {
            let first = repeated.stream().into_iter().next();
            first.as_ref().is_some_and(separates)
        }
        [semicolon, ..] if is_punct(semicolon, ';') => true,
        _ => starts_with_arrow(tokens),
    }
}

/// Explains `x.yield` and `yield from xs`, for which rustc would blame the rewritten tokens.
fn reject_other_dialects(before: &[TokenTree], keyword: &Ident, after: &[TokenTree]) -> Result<()> {
    if let [.., receiver, dot] = before
        && is_punct(dot, '.')
        && !is_punct(receiver, '.')
    {
        let message = "`yield` goes before its value: write `yield value`";
        return Err(Error::new(keyword.span(), message));
    }
    if let [
        from,
        next @ (TokenTree::Ident(_) | TokenTree::Literal(_)),
        ..,
    ] = after
        && is_word(from, "from")
        && !is_word(next, "as")
    {
        let message = "there is no `yield from`: write `for item in items { yield item; }`";
        return Err(Error::new(from.span(), message));
    }
    Ok(())
}

/// Whether `group` is a `macro_rules!` fragment that could come apart among its neighbours.
///
/// rustc ignores the invisible delimiters of a fragment that has been through a procedural
/// macro, so `$x * 3` with `1 + 2` for `$x` would otherwise make 7.
fn needs_parentheses(before: &[TokenTree], group: &Group, after: &[TokenTree]) -> bool {
    let stands_alone = before.last().is_none_or(separates)
        && (after.first().is_none_or(separates) || starts_with_arrow(after));
    if group.delimiter() != Delimiter::None || stands_alone {
        return false;
    }
    match syn::parse2(group.stream()) {
        Ok(Expr::Binary(_) | Expr::Cast(_) | Expr::Closure(_) | Expr::Range(_)) => true,
        Ok(Expr::RawAddr(_) | Expr::Reference(_) | Expr::Struct(_) | Expr::Unary(_)) => true,
        // These would end a statement that they begin.
        Ok(Expr::If(_) | Expr::Match(_)) => {
            matches!(after, [TokenTree::Punct(next), ..] if !"#';".contains(next.as_char()))
        }
        Ok(Expr::Lit(literal)) => match literal.lit {
            Lit::Int(number) => number.base10_digits().starts_with('-'),
            Lit::Float(number) => number.base10_digits().starts_with('-'),
            _ => false,
        },
        _ => false,
    }
}

fn has_yield(group: &Group) -> bool {
    let is_yield = |token: &TokenTree| is_word(token, "yield") || is_word(token, YIELDER);
    any_token(&Vec::from_iter(group.stream()), is_yield)
}
