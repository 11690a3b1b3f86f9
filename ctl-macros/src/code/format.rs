//! Reads which arguments a format string uses, by the grammar in the docs of `std::fmt`.

/// The position of the format string among the arguments of the macro of std called `name`.
pub fn position(name: &str) -> Option<usize> {
    match name {
        "eprint" | "eprintln" | "format" | "format_args" | "panic" | "print" | "println"
        | "todo" | "unimplemented" | "unreachable" => Some(0),
        "assert" | "debug_assert" | "write" | "writeln" => Some(1),
        "assert_eq" | "assert_ne" | "debug_assert_eq" | "debug_assert_ne" => Some(2),
        _ => None,
    }
}

/// The arguments that a format string uses.
#[derive(Debug, Default, PartialEq)]
pub struct Uses {
    /// Those that it names, as in `{x}` and `{:width$}`, each once.
    pub names: Vec<String>,
    /// How many it takes by position.
    pub positions: usize,
    /// The position of the next `{}`.
    next: usize,
}

impl Uses {
    /// What `format` uses, as far as it is well formed.
    pub fn of(format: &str) -> Self {
        let (mut uses, mut rest) = (Self::default(), format);
        while let Some((_, after_brace)) = rest.split_once('{') {
            rest = match after_brace.strip_prefix('{') {
                Some(after_escape) => after_escape,
                None => uses.field(after_brace).unwrap_or(after_brace),
            };
        }
        uses
    }

    /// Reads the field whose `{` comes just before `text`, and gives what follows its `}`.
    fn field<'t>(&mut self, text: &'t str) -> Option<&'t str> {
        let (value, rest) = word(text);
        let rest = rest.trim_start();
        let style = match rest.strip_prefix(':') {
            // Any character may be the fill, even a brace.
            Some(style) => match style.char_indices().nth(1) {
                Some((at, '<' | '^' | '>')) => &style[at..],
                _ => style,
            },
            None => rest.starts_with('}').then_some(rest)?,
        };
        let (style, rest) = style.split_once('}')?;

        if style.contains(".*") {
            self.note("");
        }
        self.note(value);
        for count in style.split_inclusive('$').filter(|it| it.ends_with('$')) {
            let count = count.trim_start_matches(['<', '^', '>', '+', '-', '#']);
            let count = word(count.rsplit('.').next()?).0;
            // A leading zero is the flag that pads, unless it is the whole of `0$`.
            let unpadded = count.strip_prefix('0').filter(|rest| !rest.is_empty());
            self.note(unpadded.unwrap_or(count));
        }
        Some(rest)
    }

    fn note(&mut self, argument: &str) {
        if argument.is_empty() {
            self.next += 1;
            self.positions = self.positions.max(self.next);
        } else if let Ok(position) = argument.parse::<u16>() {
            self.positions = self.positions.max(usize::from(position) + 1);
        } else if !self.names.iter().any(|known| known == argument) {
            self.names.push(argument.to_owned());
        }
    }
}

/// Splits `text` after the name or number that it starts with, if any.
fn word(text: &str) -> (&str, &str) {
    let ends_it = |c: char| c.is_whitespace() || (c.is_ascii_punctuation() && c != '_');
    text.split_at(text.find(ends_it).unwrap_or(text.len()))
}

#[cfg(test)]
mod tests {
    use super::Uses;

    #[test]
    fn every_part_of_a_field_is_read() {
        for (format, names, positions) in [
            ("{{x}} }} {{{y}}}", "y", 0),
            ("{x:{<3} {y:}>3} {z:$^w$} {x}", "x y z w", 0),
            ("{x :?} {y } {:#010x}", "x y", 1),
            ("{:+0w$.p$e} {:0$} {:01$} {2:.3$}", "w p", 4),
            ("{:.*} {v:8.*}", "v", 3),
            ("{größe} {e\u{301}} {type}", "größe e\u{301} type", 0),
            ("{\"a\": {x}, {a b} {y", "x", 0),
        ] {
            let uses = Uses::of(format);
            assert_eq!((&*uses.names.join(" "), uses.positions), (names, positions));
        }
    }
}
