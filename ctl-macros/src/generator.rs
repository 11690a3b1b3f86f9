//! The expansion of `generator!`: a closure, in which each `yield x` is a call on its argument.
//!
//! The body is rewritten as tokens and never parsed as a whole. That reaches into the arguments
//! of other macros, and leaves rustc to report mistakes in its own words at the user's tokens.
//!
//! A nested `generator!` cannot be told by its name, since it may be renamed or wrapped in another
//! macro. So the outer one rewrites every `yield` in sight, and the inner one, which expands later,
//! takes over the calls that it finds in its body. Each expansion's [`YIELDER`] is hygienic.

use proc_macro2::{Delimiter, Group, Ident, Spacing, Span, TokenStream, TokenTree};
use quote::{quote, quote_spanned};
use syn::parse::{ParseStream, Parser};
use syn::{Error, Expr, Lit, Result, Token};

/// The name of the closure's argument.
const YIELDER: &str = "__ctl_yielder";

/// Expands `$crate BODY`, `$crate SCOPE => { BODY }` or `$crate SCOPE => move { BODY }`.
pub fn expand(input: TokenStream) -> TokenStream {
    let tokens = Vec::from_iter(input);
    let expansion = match &tokens[..] {
        [ctl, rest @ ..] => match find_arrow(rest) {
            None => plain(ctl, rest),
            Some(at) => scoped(ctl, &rest[..at], &rest[at..at + 2], &rest[at + 2..]),
        },
        [] => Err(Error::new(Span::call_site(), "use `ctl::generator!`")),
    };
    expansion.unwrap_or_else(Error::into_compile_error)
}

fn plain(ctl: &TokenTree, body: &[TokenTree]) -> Result<TokenStream> {
    if let Some(keyword) = body.first().filter(|token| is_word(token, "move")) {
        let message = "without a scope, a generator always moves what it captures: remove `move`";
        return Err(Error::new(keyword.span(), message));
    }
    let (yielder, body) = (yielder(Span::call_site()), rewrite(body)?);
    Ok(quote!(#ctl::Generator::new(move |#yielder| { #body })))
}

fn scoped(
    ctl: &TokenTree,
    scope: &[TokenTree],
    arrow: &[TokenTree],
    rest: &[TokenTree],
) -> Result<TokenStream> {
    if scope.is_empty() {
        let message =
            "expected a scope before `=>`, as in `ctl::scope(|s| generator!(s => { .. }))`";
        return Err(error_at(arrow, message));
    }
    let (capture, rest) = match rest {
        [keyword, rest @ ..] if is_word(keyword, "move") => (Some(keyword), rest),
        _ => (None, rest),
    };
    let expected_block = "expected the generator's body, as `=> { .. }` or `=> move { .. }`";
    let body = match rest {
        [] => return Err(error_at(arrow, expected_block)),
        [first, ..] if !is_block(first) => return Err(error_at(rest, expected_block)),
        [_] => rewrite(rest)?,
        [_, comma] if is_punct(comma, ',') => rewrite(&rest[..1])?,
        [_, extra @ ..] => {
            let message = "unexpected tokens after the generator's body";
            return Err(error_at(extra, message));
        }
    };
    let yielder = yielder(Span::call_site());
    Ok(quote!(#ctl::Scope::generator(#(#scope)*, #capture |#yielder| #body)))
}

/// Makes every `yield` in `tokens` a call on this expansion's yielder.
fn rewrite(tokens: &[TokenTree]) -> Result<TokenStream> {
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
                output.extend(call(keyword, operand)?);
            }
            TokenTree::Ident(name) if name == YIELDER => output.push(yielder(name.span()).into()),
            TokenTree::Group(group) => output.push(rewrite_group(before, group, after)?.into()),
            _ => output.push(token.clone()),
        }
    }
    Ok(TokenStream::from_iter(output))
}

fn rewrite_group(before: &[TokenTree], group: &Group, after: &[TokenTree]) -> Result<Group> {
    let (delimiter, span) = if needs_parentheses(before, group, after) {
        (Delimiter::Parenthesis, generated_at(group.span()))
    } else if has_yield(group) {
        (group.delimiter(), group.span())
    } else {
        return Ok(group.clone());
    };
    let mut rewritten = Group::new(delimiter, rewrite(&Vec::from_iter(group.stream()))?);
    rewritten.set_span(span);
    Ok(rewritten)
}

fn call(keyword: &Ident, operand: &[TokenTree]) -> Result<TokenStream> {
    let (yielder, span) = (yielder(keyword.span()), generated_at(keyword.span()));
    let value = match operand {
        [] => quote_spanned!(span=> ()),
        // rustc would blame the call's closing parenthesis, which the user cannot see.
        [.., TokenTree::Punct(last)] if is_malformed(operand) => {
            let message = "the value of this `yield` is unfinished";
            return Err(Error::new(last.span(), message));
        }
        _ => rewrite(operand)?,
    };
    Ok(quote_spanned!(span=> #yielder.yield_(#value)))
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

/// Whether a token at any depth passes `test`.
fn any_token(tokens: &[TokenTree], test: fn(&TokenTree) -> bool) -> bool {
    tokens.iter().any(|token| match token {
        TokenTree::Group(group) => any_token(&Vec::from_iter(group.stream()), test),
        _ => test(token),
    })
}

fn yielder(at: Span) -> Ident {
    Ident::new(YIELDER, generated_at(at))
}

/// A span that errors show at the user's token, but that is hygienic and that lints leave alone.
fn generated_at(token: Span) -> Span {
    Span::mixed_site().located_at(token)
}

fn error_at(tokens: &[TokenTree], message: &str) -> Error {
    Error::new_spanned(quote!(#(#tokens)*), message)
}

/// Finds the scope's `=>`. Statements have none outside their brackets.
fn find_arrow(tokens: &[TokenTree]) -> Option<usize> {
    (0..tokens.len()).find(|&at| starts_with_arrow(&tokens[at..]))
}

fn starts_with_arrow(tokens: &[TokenTree]) -> bool {
    matches!(tokens, [TokenTree::Punct(first), second, ..]
        if first.as_char() == '=' && first.spacing() == Spacing::Joint && is_punct(second, '>'))
}

/// Whether `token` is `{ .. }`, or a fragment such as `$body:block`.
fn is_block(token: &TokenTree) -> bool {
    matches!(token, TokenTree::Group(group)
        if matches!(group.delimiter(), Delimiter::Brace | Delimiter::None))
}

fn separates(token: &TokenTree) -> bool {
    is_punct(token, ',') || is_punct(token, ';')
}

fn is_punct(token: &TokenTree, symbol: char) -> bool {
    matches!(token, TokenTree::Punct(punct) if punct.as_char() == symbol)
}

fn is_word(token: &TokenTree, word: &str) -> bool {
    matches!(token, TokenTree::Ident(name) if name == word)
}
