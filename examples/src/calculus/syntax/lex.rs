//! From text to tokens.

use std::fmt::{self, Display};
use std::rc::Rc;

use chumsky::input::InputRef;
use chumsky::prelude::*;

use crate::calculus::error::{Error, Fault, Result, Span};
use crate::calculus::limits::{LEVEL, NAME_BYTES};

#[derive(Clone, Debug, PartialEq)]
pub(super) enum Token {
    /// A keyword or a symbol.
    Word(&'static str),
    Name(Rc<str>),
    TypeVar(Rc<str>),
    Int(u64),
    String(Rc<str>),
    Shift(u32),
    Reset(u32),
}

#[rustfmt::skip]
const KEYWORDS: [&str; 19] = [
    "_", "else", "false", "fun", "function", "if", "in", "let", "match", "mod", "not", "rec",
    "reset0", "shift0", "string_of_int", "then", "throw", "true", "with",
];

/// A symbol comes before its prefixes.
#[rustfmt::skip]
const SYMBOLS: [&str; 28] = [
    ";;", "->", "::", "<>", "<=", ">=", "&&", "||", ".<", ">.", ".~", "(", ")", "[", "]", ";", ":",
    "|", "=", "<", ">", "+", "-", "*", "/", "^", "@", "#",
];

pub(super) const TOO_LARGE: &str = "this integer does not fit in 64 bits";

type Extra<'a> = extra::Err<Rich<'a, char>>;

pub(super) fn lex(text: &str) -> Result<Vec<(Token, Span)>> {
    // Files that are joined together leave their byte-order marks in the middle.
    let blank = any()
        .filter(|c: &char| c.is_whitespace() || *c == '\u{feff}')
        .ignored();
    let gap = blank.or(comment()).repeated();
    let token = choice((word(), integer(), string(), symbol(), stray()));
    let tokens = token.map_with(|token, e| (token, e.span()));
    let lexer = (gap.clone()).ignore_then(tokens.then_ignore(gap).repeated().collect());
    lexer.parse(text).into_result().map_err(|errors| {
        let first = &errors[0];
        Error::new(Fault::Syntax, *first.span(), first.reason().to_string())
    })
}

fn word<'a>() -> impl Parser<'a, &'a str, Token, Extra<'a>> {
    let first = any().filter(|c: &char| c.is_alphabetic() || *c == '_');
    let rest = any().filter(|c: &char| c.is_alphanumeric() || matches!(c, '_' | '\''));
    let name = first.then(rest.repeated()).to_slice();
    let name = name.validate(|name: &str, e, out| {
        if name.len() > NAME_BYTES {
            let message = format!("a name has at most {NAME_BYTES} bytes");
            out.emit(Rich::custom(e.span(), message));
        }
        name
    });
    let level = text::digits(10)
        .to_slice()
        .validate(|digits: &str, e, out| {
            let level = digits.parse().ok().filter(|n| (1..=LEVEL).contains(n));
            level.unwrap_or_else(|| {
                out.emit(Rich::custom(
                    e.span(),
                    format!("a level is from 1 to {LEVEL}"),
                ));
                1
            })
        });
    let plain = |name: &str| match KEYWORDS.iter().find(|keyword| **keyword == name) {
        Some(keyword) => Token::Word(keyword),
        None if name == "shift" => Token::Shift(1),
        None if name == "reset" => Token::Reset(1),
        None => Token::Name(name.into()),
    };
    let type_var = just('\'').then(name).to_slice();
    choice((
        just("shift@").ignore_then(level).map(Token::Shift),
        just("reset@").ignore_then(level).map(Token::Reset),
        name.map(plain),
        type_var.map(|name: &str| Token::TypeVar(name.into())),
    ))
}

fn integer<'a>() -> impl Parser<'a, &'a str, Token, Extra<'a>> {
    let rest = any().filter(|c: &char| c.is_alphanumeric() || *c == '_');
    let number = text::digits(10).then(rest.repeated()).to_slice();
    number.validate(|number: &str, e, out| {
        let digits = number.replace('_', "");
        Token::Int(digits.parse().unwrap_or_else(|_| {
            let decimal = digits.bytes().all(|byte| byte.is_ascii_digit());
            let message = if decimal {
                TOO_LARGE
            } else {
                "this is not a decimal integer"
            };
            out.emit(Rich::custom(e.span(), message));
            0
        }))
    })
}

fn string<'a>() -> impl Parser<'a, &'a str, Token, Extra<'a>> {
    let escape = just('\\').ignore_then(any()).validate(|c, e, out| match c {
        'n' => '\n',
        'r' => '\r',
        't' => '\t',
        '\\' | '"' | '\'' => c,
        _ => {
            let message = r#"the escapes are \n, \r, \t, \\, \" and \'"#;
            out.emit(Rich::custom(e.span(), message));
            c
        }
    });
    let text = escape.or(none_of('"')).repeated().collect::<String>();
    let string = just('"').ignore_then(text).then(just('"').or_not());
    string.validate(|(text, end), e, out| {
        if end.is_none() {
            out.emit(Rich::custom(e.span(), "this string is never closed"));
        }
        Token::String(text.into())
    })
}

fn symbol<'a>() -> impl Parser<'a, &'a str, Token, Extra<'a>> {
    choice(SYMBOLS.map(|symbol| just(symbol).to(Token::Word(symbol))))
}

fn stray<'a>() -> impl Parser<'a, &'a str, Token, Extra<'a>> {
    any().validate(|c: char, e, out| {
        let message = format!("the character {c:?} is not part of the language");
        out.emit(Rich::custom(e.span(), message));
        Token::Word("")
    })
}

/// Comments nest. A count keeps track of that, so that no input can exhaust the stack.
fn comment<'a>() -> impl Parser<'a, &'a str, (), Extra<'a>> + Clone {
    let closed = custom(|input: &mut InputRef<'a, '_, &'a str, Extra<'a>>| {
        let mut depth = 1_usize;
        while depth > 0 {
            match (input.next(), input.peek()) {
                (Some('('), Some('*')) => depth += 1,
                (Some('*'), Some(')')) => depth -= 1,
                (Some(_), _) => continue,
                (None, _) => return Ok(false),
            }
            input.skip();
        }
        Ok(true)
    });
    just("(*").ignore_then(closed).validate(|closed, e, out| {
        if !closed {
            out.emit(Rich::custom(e.span(), "this comment is never closed"));
        }
    })
}

impl Display for Token {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Word(word) => write!(f, "`{word}`"),
            Self::Name(name) | Self::TypeVar(name) => write!(f, "`{name}`"),
            Self::Int(n) => write!(f, "`{n}`"),
            Self::String(_) => f.write_str("a string"),
            Self::Shift(_) => f.write_str("`shift`"),
            Self::Reset(_) => f.write_str("`reset`"),
        }
    }
}
