//! Reads a puzzle, as people type it, paste it, or save it from a spreadsheet.

use std::fmt;

use itertools::Itertools;

/// A cell as it was written. Its digit is zero for a blank.
#[derive(Clone, Copy)]
pub struct Given {
    pub digit: u8,
    pub place: Place,
}

/// Both count from 1, and columns count characters.
#[derive(Clone, Copy)]
pub struct Place {
    line: usize,
    column: usize,
}

impl fmt::Display for Place {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "line {}, column {}", self.line, self.column)
    }
}

struct Row {
    cells: Vec<Given>,
    end: Place,
    /// Whether it is nine empty fields: a row of blanks, or a spreadsheet's empty row.
    is_only_separators: bool,
}

/// The 81 cells of `text`, or what is wrong with it, and where.
pub fn read(text: &str) -> Result<Vec<Given>, String> {
    let text = text.replace("\r\n", "\n");
    let lines = (1..).zip(text.split(['\n', '\r']));
    let mut rows: Vec<Row> = lines
        // Excel's hint at the separator.
        .filter(|&(number, line)| !(number == 1 && line.starts_with("sep=") && line.len() == 5))
        .map(|(number, line)| row(number, line))
        .collect::<Result<_, _>>()?;
    rows.retain(|row| !row.cells.is_empty());
    if rows.len() != 9 {
        rows.retain(|row| !row.is_only_separators);
    }
    let Some(last) = rows.last() else {
        return Err(String::from(
            "line 1, column 1: there is no puzzle. Write nine rows of nine cells, or all 81 on one line",
        ));
    };
    let is_one_line = rows[0].cells.len() > 18;
    let (width, height, what) = if is_one_line {
        (81, 1, "a puzzle on one line")
    } else {
        (9, 9, "a row")
    };
    for (index, Row { cells, end, .. }) in rows.iter().enumerate() {
        if index == height {
            return Err(format!(
                "{}: the puzzle is already complete, and more follows",
                cells[0].place
            ));
        }
        if cells.len() != width {
            let place = cells.get(width).map_or(*end, |extra| extra.place);
            return Err(format!(
                "{place}: {what} has {width} cells, and this has {}",
                cells.len()
            ));
        }
    }
    if rows.len() < height {
        return Err(format!(
            "{}: the puzzle ends after {} of its 9 rows",
            last.end,
            rows.len()
        ));
    }
    Ok(rows.into_iter().flat_map(|row| row.cells).collect())
}

fn row(line: usize, text: &str) -> Result<Row, String> {
    let text = text.split('#').next().unwrap_or_default();
    // Between eight separators, an empty field is a blank too.
    let separator = [',', ';', '\t']
        .into_iter()
        .find(|&it| text.matches(it).count() == 8);
    let (mut cells, mut is_field_empty, mut is_only_separators) = (Vec::new(), true, true);
    let mut place = Place { line, column: 0 };
    let symbols = separator.map_or(text.to_owned(), |it| without_fractions(text, it));
    for symbol in symbols.chars().chain(separator) {
        place.column += 1;
        let (digit, count) = match symbol {
            _ if Some(symbol) == separator => {
                (0, usize::from(std::mem::replace(&mut is_field_empty, true)))
            }
            '0'..='9' => (symbol as u8 - b'0', 1),
            '０'..='９' => ((symbol as u32 - '０' as u32) as u8, 1),
            '.' | '．' | '·' | '_' => (0, 1),
            // An editor has made this of three dots.
            '…' => (0, 3),
            _ if is_decoration(symbol) => continue,
            _ => {
                return Err(format!(
                    "{place}: found `{}`, where a cell is a digit, or `.` or `0` for a blank",
                    symbol.escape_debug()
                ));
            }
        };
        if Some(symbol) != separator {
            (is_field_empty, is_only_separators) = (false, false);
        }
        cells.extend(std::iter::repeat_n(Given { digit, place }, count));
    }
    let end = Place {
        line,
        column: text.trim_end().chars().count() + 1,
    };
    Ok(Row {
        cells,
        end,
        is_only_separators,
    })
}

/// A table of floats has `3.0` for 3. This puts spaces for that `.0`, so that columns stay.
fn without_fractions(row: &str, separator: char) -> String {
    let whole = |field: &str| match field.trim_matches(is_decoration).as_bytes() {
        [b'0'..=b'9', b'.', b'0'] => field.replace(".0", "  "),
        _ => field.to_owned(),
    };
    row.split(separator).map(whole).join(&separator.to_string())
}

/// Spaces and grid lines, and the invisible marks that editors leave.
fn is_decoration(symbol: char) -> bool {
    symbol.is_whitespace()
        || "|+-=–—,;\"[]\u{FEFF}\u{200B}\u{1A}".contains(symbol)
        || ('─'..='╿').contains(&symbol)
}
