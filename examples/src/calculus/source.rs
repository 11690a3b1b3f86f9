//! The text of a program: how it is read, and how an error is shown in it.

use std::io::{self, Read};
use std::ops::Range;

use ariadne::{Config, IndexType, Label, Report, ReportKind};
use encoding_rs::{DecoderResult, Encoding, UTF_8, UTF_16BE, UTF_16LE};

use super::error::{Error, Fault, Span};
use super::limits::SOURCE;
use super::syntax::{Program, Variables, Vocabulary, is_finished};

/// The bytes of a long line that are shown on each side of the start of an error.
const CONTEXT: usize = 100;

/// A program's text, with `\n` for every line end and no byte-order mark.
#[derive(Debug)]
pub struct Source {
    name: String,
    text: String,
    /// Why the text stops short of the input, if it does.
    error: Option<Error>,
}

impl Source {
    /// Reads UTF-8 or UTF-16. It stops at the size limit, so the input may be endless.
    pub fn read(name: &str, input: impl Read) -> io::Result<Self> {
        let mut bytes = Vec::new();
        let limit = SOURCE.get();
        input
            .take((limit as u64).saturating_add(1))
            .read_to_end(&mut bytes)?;
        let (text, complete) = decode(&bytes);
        let text = with_plain_line_ends(&text);
        let error = match (bytes.len() > limit, complete) {
            (true, _) => Some(SOURCE.exceeded("the program", Span::from(0..0))),
            (false, true) => None,
            (false, false) => {
                let message =
                    "the input is neither UTF-8 nor UTF-16 from here on; save it as UTF-8";
                Some(Error::new(
                    Fault::Syntax,
                    Span::from(text.len()..text.len()),
                    message,
                ))
            }
        };
        let name = name.to_owned();
        Ok(Self { name, text, error })
    }

    /// A source that [`extend`](Self::extend) is yet to give its text.
    pub(super) fn empty(name: &str) -> Self {
        Self {
            name: name.to_owned(),
            text: String::new(),
            error: None,
        }
    }

    /// Adds `text`, and reads its phrases in the `vocabulary` that the earlier ones have left.
    pub(super) fn extend(&mut self, text: &str, vocabulary: Vocabulary) -> Program {
        let start = self.text.len();
        self.text.push_str(&with_plain_line_ends(text));
        Program::continuing(&self.text, start, vocabulary)
    }

    /// The phrases up to the first error, be it one of syntax or of encoding.
    pub(super) fn program(&self, variables: Variables) -> Program {
        let Some(error) = &self.error else {
            return Program::read(&self.text, variables);
        };
        let text = &self.text[..error.span.start];
        let mut program = Program::read(text, variables);
        if program.error.replace(error.clone()).is_none() && !is_finished(text) {
            program.phrases.pop();
        }
        program
    }

    /// The text, unless the input was too long or in another encoding.
    pub fn text(&self) -> Result<&str, Error> {
        self.error.clone().map_or(Ok(&self.text), Err)
    }

    /// Where `span` starts, as `name:line:column`.
    pub(super) fn place(&self, span: Span) -> String {
        let before = &self.text[..self.text.floor_char_boundary(span.start)];
        let column = before.chars().rev().take_while(|c| *c != '\n').count();
        format!(
            "{}:{}:{}",
            self.name,
            before.matches('\n').count() + 1,
            column + 1
        )
    }

    /// The message of `error`, its `name:line:column`, and that line with the place underlined.
    pub fn report(&self, error: &Error) -> String {
        let text = &self.text;
        let start = text.floor_char_boundary(error.span.start);
        let line_start = text[..start].rfind('\n').map_or(0, |index| index + 1);
        let line_end = text[start..]
            .find('\n')
            .map_or(text.len(), |index| start + index);
        let line = text[..line_start].matches('\n').count();

        // Only a window of the first line is drawn, since a line can be as long as the program.
        let from = line_start.max(text.floor_char_boundary(start.saturating_sub(CONTEXT)));
        let to = line_end.min(text.floor_char_boundary(start + CONTEXT));
        let end = text.floor_char_boundary(error.span.end).clamp(start, to);
        let before = "\n".repeat(line) + &printable(&text[from..start]);
        let (marked, after) = (printable(&text[start..end]), printable(&text[end..to]));
        let range = before.len()..before.len() + marked.len();
        let drawing = self.draw(&format!("{before}{marked}{after} "), range);

        // The drawing's own first lines would give a column within the window.
        let place = self.place(error.span);
        let body = drawing
            .lines()
            .skip(2)
            .map(|line| format!("{}\n", line.trim_end()));
        format!("{place}: {error}\n{}", body.collect::<String>())
    }

    fn draw(&self, window: &str, range: Range<usize>) -> String {
        let range = range.start..range.end.max(window.ceil_char_boundary(range.start + 1));
        let config = Config::new()
            .with_color(false)
            .with_index_type(IndexType::Byte);
        let report = Report::build(ReportKind::Error, range.clone())
            .with_config(config)
            .with_label(Label::new(range).with_message("here"));
        let mut drawing = Vec::new();
        let written = report
            .finish()
            .write(ariadne::Source::from(window), &mut drawing);
        written.expect("a vector takes any bytes");
        String::from_utf8_lossy(&drawing).into_owned()
    }
}

fn with_plain_line_ends(text: &str) -> String {
    text.replace("\r\n", "\n").replace('\r', "\n")
}

/// `text` with a `?` for whatever has no width, moves a terminal's cursor or starts a line.
fn printable(text: &str) -> String {
    text.replace(|c: char| c == '\0' || c.escape_debug().len() > 2, "?")
}

/// As much of `bytes` as is well encoded, and whether that is all of them.
fn decode(bytes: &[u8]) -> (String, bool) {
    // Without a byte-order mark, UTF-16 shows in its first character, which is ASCII.
    let encoding: &Encoding = match bytes {
        [0xFF, 0xFE, 0, 0, ..] | [0, 0, ..] | [_, 0, 0, 0, ..] => return (String::new(), false),
        [0, ..] => UTF_16BE,
        [_, 0, ..] => UTF_16LE,
        _ => UTF_8,
    };
    let mut text = String::with_capacity(3 * bytes.len() + 4);
    let (result, _) =
        (encoding.new_decoder()).decode_to_string_without_replacement(bytes, &mut text, true);
    (text, result == DecoderResult::InputEmpty)
}
