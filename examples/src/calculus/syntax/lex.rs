//! From text to tokens. What cannot be read becomes a token too, so the phrases before it stand.

use std::fmt::{self, Display};
use std::rc::Rc;

use chumsky::input::InputRef;
use chumsky::prelude::*;
use itertools::Itertools;

use super::Name;
use crate::calculus::error::Span;

#[derive(Clone, Debug, PartialEq)]
pub(super) enum Token {
    /// A symbol, or a word that is never a name.
    Word(&'static str),
    Name(Name),
    TypeVar(Rc<str>),
    Int(u64),
    String(Rc<str>),
    Shift(u32),
    Reset(u32),
    /// Text that is no token: what is wrong, and where.
    Bad(Rc<str>, Span),
    /// A string or a comment that runs to the end of the text.
    Unclosed(&'static str),
}

/// Which rules the text is read by.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Version {
    /// Those of version 1: fewer symbols, no look-alikes, and no strings within comments.
    First,
    Current,
}

#[rustfmt::skip]
const KEYWORDS: [&str; 19] = [
    "_", "else", "false", "fun", "function", "if", "in", "let", "match", "mod", "not", "rec",
    "reset0", "shift0", "string_of_int", "then", "throw", "true", "with",
];

#[rustfmt::skip]
const SYMBOLS: [&str; 28] = [
    ";;", "->", "::", "<>", "<=", ">=", "&&", "||", ".<", ">.", ".~", "(", ")", "[", "]", ";", ":",
    "|", "=", "<", ">", "+", "-", "*", "/", "^", "@", "#",
];

/// The symbols that version 1 lacks.
const LATER_SYMBOLS: [&str; 7] = [",", "!", ":=", "<-", ".(", "[|", "|]"];

/// The characters that typesetting makes of two or more.
#[rustfmt::skip]
const LIGATURES: [(char, &str); 10] = [
    ('→', "->"), ('←', "<-"), ('≤', "<="), ('≥', ">="), ('≠', "<>"),
    ('ﬀ', "ff"), ('ﬁ', "fi"), ('ﬂ', "fl"), ('ﬃ', "ffi"), ('ﬄ', "ffl"),
];

/// The highest level of a `shift` or a `reset`.
const LEVELS: u32 = 100;
const NAME_BYTES: usize = 255;

pub(super) const TOO_LARGE: &str = "this integer does not fit in 64 bits";

/// The tokens from the byte `start` of `text` on.
pub(super) fn lex(text: &str, start: usize, version: Version) -> Vec<(Token, Span)> {
    use Strings::{Anywhere, Nowhere, OnOneLine};
    // A quote in a comment may start a string, or be a stray one as in `(* a 5" nail *)`. The first
    // reading that leaves nothing open is taken.
    let readings = match version {
        Version::First => &[Nowhere][..],
        Version::Current => &[OnOneLine, Nowhere, Anywhere],
    };
    let readings = readings
        .iter()
        .map(|strings| version.tokens(text, start, *strings));
    let closed =
        readings.find_or_first(|tokens| !matches!(tokens[..], [.., (Token::Unclosed(_), _)]));
    closed.unwrap_or_default()
}

/// Which strings within a comment hide a `(*` or a `*)`.
#[derive(Clone, Copy, PartialEq)]
enum Strings {
    Nowhere,
    OnOneLine,
    Anywhere,
}

/// A part of a comment.
#[derive(Clone, Copy)]
enum Piece {
    Opener,
    Closer,
    /// A string with a `*)` in it.
    HiddenCloser,
    StrayQuote,
    Text,
}

impl Version {
    fn tokens(self, text: &str, start: usize, strings: Strings) -> Vec<(Token, Span)> {
        // Files that are joined together leave their byte-order marks in the middle.
        let blank = self.char(|c| c.is_whitespace() || c == '\u{feff}').to(None);
        let token = choice((self.word(), self.integer(), self.string(), self.symbol()));
        let token = self.foreign().or(token);
        let stray = any().map_with(|c: char, e| {
            let lack = match c {
                '{' | '}' => ", which has no records",
                '`' => ", which has strings but no characters",
                _ => "",
            };
            let message = format!("the character {c:?} is not part of the language{lack}");
            bad(message, e.span())
        });
        let item = choice((blank, self.comment(strings), token.or(stray).map(Some)));
        let items = item
            .map_with(|token, e| Some((token?, e.span())))
            .repeated();
        let before = just(&text[..start]).map(|_| Vec::new());
        let lexer = before.foldl(items, |mut tokens, token| {
            tokens.extend(token);
            tokens
        });
        let tokens = lexer.parse(text).into_output();
        tokens.expect("any character is a token, if only a bad one")
    }

    /// The character that `c` is meant as. Text that is copied from a PDF is full of look-alikes.
    fn plain(self, c: char) -> char {
        match c {
            _ if self == Self::First => c,
            '‘' | '’' | '′' | 'ʼ' | '´' => '\'',
            '“' | '”' | '″' => '"',
            '−' | '–' | '—' | '‐' | '‑' => '-',
            '∗' | '⁎' | '×' => '*',
            'ˆ' => '^',
            '˜' | '∼' => '~',
            '∣' | '│' => '|',
            '∕' | '⁄' => '/',
            // A space of no width, a word joiner, and the mark that ends a file under DOS.
            '\u{200b}' | '\u{2060}' | '\u{1a}' => ' ',
            // The full-width forms of Japanese text are in the order of ASCII.
            '！'..='～' => char::from(b'!' + (c as u32 - '！' as u32) as u8),
            _ => c,
        }
    }

    /// The text that `text` is meant as.
    fn spell(self, text: &str) -> String {
        let mut spelling = String::new();
        for c in text.chars() {
            match LIGATURES.iter().find(|(ligature, _)| *ligature == c) {
                Some((_, letters)) if self == Self::Current => spelling.push_str(letters),
                _ => spelling.push(self.plain(c)),
            }
        }
        spelling
    }

    /// A character whose plain form is `wanted`.
    fn char<'a>(
        self,
        wanted: impl Fn(char) -> bool + Copy,
    ) -> impl Parser<'a, &'a str, char> + Copy {
        any().filter(move |c: &char| wanted(self.plain(*c)))
    }

    /// Forms of OCaml that would otherwise be read as something else, and get a puzzling message.
    fn foreign<'a>(self) -> impl Parser<'a, &'a str, Token> {
        let tick = self.char(|c| c == '\'');
        let character = tick.then(just('\\').or_not()).then(any()).then(tick);
        // A bare `#` is the prompt of a pasted transcript, so only these are taken for directives.
        let with_file = choice(["#load", "#open", "#use"].map(just));
        let with_file = with_file.then(text::whitespace().then(just('"')).rewind());
        let quit = just("#quit").then(text::whitespace().then(just(";;")).rewind());
        let message = choice((
            character.to("the language has strings but no characters"),
            with_file.to("the only directive is `#answer`"),
            quit.to("the only directive is `#answer`, and Ctrl-D leaves the prompt"),
        ));
        (message.filter(move |_| self == Self::Current)).map_with(|text, e| bad(text, e.span()))
    }

    fn word<'a>(self) -> impl Parser<'a, &'a str, Token> {
        let current = self == Self::Current;
        let rest = self
            .char(|c| c.is_alphanumeric() || matches!(c, '_' | '\''))
            .repeated();
        let name = self.char(|c| c.is_alphabetic() || c == '_').then(rest);
        let spelt = move |text: &str, span: Span| match self.spell(text) {
            text if text.trim_start_matches('\'').len() > NAME_BYTES => {
                bad(format!("a name has at most {NAME_BYTES} bytes"), span)
            }
            text if text.starts_with('\'') => Token::TypeVar(text.into()),
            text => match &*text {
                "shift" => Token::Shift(1),
                "reset" => Token::Reset(1),
                text => match KEYWORDS.iter().find(|keyword| **keyword == text) {
                    Some(keyword) => Token::Word(keyword),
                    None => Token::Name(text.into()),
                },
            },
        };
        // `Array.make` is one name.
        let module = self.char(char::is_uppercase).then(rest).then(just('.'));
        let qualified = module.then(self.char(char::is_lowercase)).then(rest);
        let type_var = self.char(|c| c == '\'').then(name);
        let words = choice((qualified.to_slice(), name.to_slice(), type_var.to_slice()));

        let level = text::digits(10).to_slice().map_with(|digits: &str, e| {
            let level = digits.parse().ok().filter(|n| (1..=LEVELS).contains(n));
            level.ok_or_else(|| bad(format!("a level is from 1 to {LEVELS}"), e.span()))
        });
        let operator = just("shift@").to(Token::Shift as fn(u32) -> Token);
        let operator = operator.or(just("reset@").to(Token::Reset as fn(u32) -> Token));
        let directive = just('#').then(name.to_slice());
        choice((
            (operator.then(level)).map(|(token, level)| level.map_or_else(|bad| bad, token)),
            (directive.filter(move |(_, name)| current && *name == "answer"))
                .to(Token::Word("#answer")),
            words.map_with(move |text, e| spelt(text, e.span())),
        ))
    }

    fn integer<'a>(self) -> impl Parser<'a, &'a str, Token> {
        let rest = self.char(|c| c.is_alphanumeric() || c == '_').repeated();
        let number = self.char(|c| c.is_ascii_digit()).then(rest);
        let fraction = just('.').then(number).or_not();
        (number.then(fraction).to_slice()).map_with(move |number: &str, e| {
            let digits = self.spell(number).replace('_', "");
            match digits.parse() {
                Ok(n) => Token::Int(n),
                Err(_) if digits.bytes().all(|b| b.is_ascii_digit()) => bad(TOO_LARGE, e.span()),
                Err(_) if digits.contains('.') => bad("the language has no floats", e.span()),
                Err(_) => bad("this is not a decimal integer", e.span()),
            }
        })
    }

    /// What is in a string stays as it is. Only one that opens with a curly quote closes with one.
    fn string<'a>(self) -> impl Parser<'a, &'a str, Token> {
        let escape = just('\\').ignore_then(any()).map_with(|c, e| match c {
            'n' => Ok('\n'),
            'r' => Ok('\r'),
            't' => Ok('\t'),
            '\\' | '"' | '\'' => Ok(c),
            _ => Err(bad(
                r#"the escapes are \n, \r, \t, \\, \" and \'"#,
                e.span(),
            )),
        });
        let quoted = |quotes: Self| {
            let (quote, other) = (quotes.char(|c| c == '"'), quotes.char(|c| c != '"'));
            let text = escape.or(other.map(Ok)).repeated().collect::<Vec<_>>();
            quote.ignore_then(text).then(quote.or_not())
        };
        quoted(Self::First).or(quoted(self)).map(|(text, end)| {
            match (end, text.into_iter().collect::<Result<String, Token>>()) {
                (None, _) => Token::Unclosed("string"),
                (_, Ok(text)) => Token::String(text.into()),
                (_, Err(bad)) => bad,
            }
        })
    }

    fn symbol<'a>(self) -> impl Parser<'a, &'a str, Token> {
        let later = LATER_SYMBOLS.iter().filter(move |_| self == Self::Current);
        let of_length = move |length: usize| {
            let symbols = SYMBOLS.iter().chain(later.clone());
            let text = any().repeated().exactly(length).to_slice();
            text.filter_map(move |text: &str| {
                let text = self.spell(text);
                Some(Token::Word(
                    symbols.clone().find(|symbol| **symbol == text)?,
                ))
            })
        };
        of_length(2).or(of_length(1))
    }

    /// Comments nest. A count keeps track of that, so that no input can exhaust the stack.
    fn comment<'a>(self, strings: Strings) -> impl Parser<'a, &'a str, Option<Token>> {
        let pair =
            move |a: char, b: char| self.char(move |c| c == a).then(self.char(move |c| c == b));
        let allowed = any().filter(move |c: &char| *c != '\n' || strings == Strings::Anywhere);
        let inside = just('\\').or_not().then(allowed).and_is(just('"').not());
        let string = inside.repeated().delimited_by(just('"'), just('"'));
        let string = string
            .to_slice()
            .filter(move |_| strings != Strings::Nowhere);
        let piece = choice((
            pair('(', '*').to(Piece::Opener),
            pair('*', ')').to(Piece::Closer),
            // An escaped quote, or a character of OCaml or of Caml Light, starts no string.
            choice(["\\\"", "'\"'", "`\"`"].map(just)).to(Piece::Text),
            string.map(|text: &str| match text.contains("*)") {
                true => Piece::HiddenCloser,
                false => Piece::Text,
            }),
            just('"').to(Piece::StrayQuote),
            any().to(Piece::Text),
        ));
        let rest = custom(
            move |input: &mut InputRef<'a, '_, &'a str, extra::Default>| {
                let (mut depth, mut has_hidden) = (1_usize, false);
                while depth > 0 {
                    match input.parse(piece.or_not())? {
                        Some(Piece::Opener) => depth += 1,
                        Some(Piece::Closer) => depth -= 1,
                        Some(Piece::HiddenCloser) => has_hidden = true,
                        // The quotes do not pair up, so the comment may have ended at that closer.
                        Some(Piece::StrayQuote) if has_hidden => break,
                        Some(Piece::StrayQuote | Piece::Text) => {}
                        None => break,
                    }
                }
                if depth == 0 {
                    return Ok(None);
                }
                input.parse(any().repeated())?;
                Ok(Some(Token::Unclosed("comment")))
            },
        );
        pair('(', '*').ignore_then(rest)
    }
}

fn bad(message: impl Into<Rc<str>>, span: Span) -> Token {
    Token::Bad(message.into(), span)
}

impl Display for Token {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Word(word) => write!(f, "`{word}`"),
            Self::Name(name) => write!(f, "`{name}`"),
            Self::TypeVar(name) => write!(f, "`{name}`"),
            Self::Int(n) => write!(f, "`{n}`"),
            Self::String(_) => f.write_str("a string"),
            Self::Shift(_) => f.write_str("`shift`"),
            Self::Reset(_) => f.write_str("`reset`"),
            Self::Bad(message, _) => f.write_str(message),
            Self::Unclosed(what) => write!(f, "this {what} is never closed"),
        }
    }
}
