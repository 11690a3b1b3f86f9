//! Judges readings against their targets, and lays them out as text and as Markdown.

use super::measure::Unit;
use super::table::Row;

/// The name of each column, and whether it holds numbers, which align to the right.
const COLUMNS: [(&str, bool); 7] = [
    ("Measure", false),
    ("Cost", true),
    ("Rival", false),
    ("Its cost", true),
    ("Ratio", true),
    ("At most", true),
    ("Target", false),
];

/// A row with its readings. A reading is absent where this system cannot take it.
#[derive(Debug)]
pub(super) struct Outcome<'t> {
    pub(super) row: &'t Row,
    pub(super) ours: Option<f64>,
    pub(super) theirs: Option<f64>,
}

impl Outcome<'_> {
    pub(super) fn ratio(&self) -> Option<f64> {
        Some(self.ours? / self.theirs?).filter(|ratio| ratio.is_finite())
    }

    /// Whether the target is met, if there are a target and a figure to hold against it.
    pub(super) fn met(&self) -> Option<bool> {
        let figure = if self.row.rival.is_some() {
            self.ratio()
        } else {
            self.ours
        };
        Some(figure? <= self.row.target?)
    }

    fn cells(&self) -> [String; 7] {
        let row = self.row;
        let cost = |value: f64| amount(value, row.measure.unit());
        let target = |value: f64| {
            if row.rival.is_some() {
                value.to_string()
            } else {
                cost(value)
            }
        };
        let verdict = match self.met() {
            Some(true) => "met",
            Some(false) => "MISSED",
            None if row.target.is_some() => "not measured",
            None => "",
        };
        [
            row.title.clone(),
            self.ours.map(cost).unwrap_or_default(),
            row.rival_name().to_owned(),
            self.theirs.map(cost).unwrap_or_default(),
            self.ratio().map(figure).unwrap_or_default(),
            row.target.map(target).unwrap_or_default(),
            verdict.to_owned(),
        ]
    }
}

/// The outcomes under each heading.
pub(super) fn sections<'a, 't>(
    outcomes: &'a [Outcome<'t>],
) -> impl Iterator<Item = (&'t str, &'a [Outcome<'t>])> {
    outcomes
        .chunk_by(|a, b| a.row.section == b.row.section)
        .map(|section| (section[0].row.section.as_str(), section))
}

/// A column of one section: its name, and then a cell for each row.
struct Column {
    cells: Vec<String>,
    numeric: bool,
}

/// The columns in which `section` has something to show.
fn columns(section: &[Outcome<'_>]) -> Vec<Column> {
    let mut columns = COLUMNS.map(|(name, numeric)| Column {
        cells: vec![name.to_owned()],
        numeric,
    });
    for outcome in section {
        for (column, cell) in columns.iter_mut().zip(outcome.cells()) {
            column.cells.push(cell);
        }
    }
    let is_used = |column: &Column| column.cells[1..].iter().any(|cell| !cell.is_empty());
    columns.into_iter().filter(is_used).collect()
}

/// The report for a terminal.
pub(super) fn text(outcomes: &[Outcome<'_>]) -> String {
    let mut text = String::new();
    for (heading, section) in sections(outcomes) {
        let mut lines = vec![String::new(); section.len() + 1];
        for Column { cells, numeric } in columns(section) {
            let cells: Vec<String> = cells.iter().map(|cell| cell.replace('`', "")).collect();
            let width = cells
                .iter()
                .map(|cell| cell.chars().count())
                .fold(0, usize::max);
            for (line, cell) in lines.iter_mut().zip(cells) {
                *line += &if numeric {
                    format!("  {cell:>width$}")
                } else {
                    format!("  {cell:width$}")
                };
            }
        }
        let lines: Vec<&str> = lines.iter().map(|line| line.trim_end()).collect();
        text += &format!("{heading}\n{}\n\n", lines.join("\n"));
    }
    text + &tally(outcomes)
}

/// The report for the manual.
pub(super) fn markdown(outcomes: &[Outcome<'_>]) -> String {
    let mut page = String::new();
    for (heading, section) in sections(outcomes) {
        let mut lines = vec![String::from("|"); section.len() + 2];
        for Column { mut cells, numeric } in columns(section) {
            cells.insert(1, if numeric { "--:" } else { "---" }.to_owned());
            for (line, cell) in lines.iter_mut().zip(cells) {
                *line += &format!(" {} |", cell.replace('|', "\\|"));
            }
        }
        page += &format!("### {heading}\n\n{}\n\n", lines.join("\n"));
    }
    page + &tally(outcomes)
}

fn tally(outcomes: &[Outcome<'_>]) -> String {
    let targets = outcomes
        .iter()
        .filter(|outcome| outcome.row.target.is_some())
        .count();
    let met = outcomes
        .iter()
        .filter(|outcome| outcome.met() == Some(true))
        .count();
    format!("Targets met: {met} of {targets}.\n")
}

/// A number to about three significant digits.
pub(super) fn figure(value: f64) -> String {
    let decimals = [99.95, 9.995, 0.0995]
        .iter()
        .filter(|&&limit| value < limit)
        .count();
    format!("{value:.decimals$}")
}

fn amount(mut value: f64, unit: Unit) -> String {
    let (step, [mut name, larger @ ..]) = match unit {
        Unit::Nanoseconds => (1000.0, ["ns", "µs", "ms", "s"]),
        Unit::Bytes => (1024.0, ["B", "KiB", "MiB", "GiB"]),
    };
    for next in larger {
        if value >= step {
            (value, name) = (value / step, next);
        }
    }
    format!("{} {name}", figure(value))
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::harness::{Job, Table};

    fn table() -> Table {
        let job = Job::new("a/b", 1, drop);
        let mut table = Table::default();
        table.section("Core");
        table
            .row("time", &job.time())
            .beside("bare", &job.time())
            .at_most(1.5);
        table.row("memory", &job.memory()).at_most(4608.0);
        table
    }

    #[test]
    fn a_target_is_met_only_by_a_figure_within_it() {
        let table = table();
        let met = |row: usize, ours, theirs| {
            Outcome {
                row: &table.rows[row],
                ours,
                theirs,
            }
            .met()
        };
        assert_eq!(met(0, Some(3.0), Some(2.0)), Some(true));
        assert_eq!(met(0, Some(3.001), Some(2.0)), Some(false));
        assert_eq!(met(0, Some(1.0), None), None);
        assert_eq!(met(0, Some(0.0), Some(0.0)), None);
        assert_eq!(met(1, Some(4608.0), None), Some(true));
        assert_eq!(met(1, Some(4609.0), None), Some(false));
        assert_eq!(met(1, None, None), None);
    }

    #[test]
    fn markdown_puts_each_ratio_beside_its_target() {
        let table = table();
        let outcomes = [
            Outcome {
                row: &table.rows[0],
                ours: Some(1500.0),
                theirs: Some(75.0),
            },
            Outcome {
                row: &table.rows[1],
                ours: Some(4096.0),
                theirs: None,
            },
        ];
        assert_eq!(
            markdown(&outcomes),
            "### Core\n\n\
             | Measure | Cost | Rival | Its cost | Ratio | At most | Target |\n\
             | --- | --: | --- | --: | --: | --: | --- |\n\
             | time | 1.50 µs | bare | 75.0 ns | 20.0 | 1.5 | MISSED |\n\
             | memory | 4.00 KiB |  |  |  | 4.50 KiB | met |\n\n\
             Targets met: 1 of 2.\n"
        );
    }

    #[test]
    fn a_column_with_nothing_to_show_is_left_out() {
        let table = table();
        let outcome = Outcome {
            row: &table.rows[1],
            ours: Some(512.0),
            theirs: None,
        };
        assert_eq!(
            text(&[outcome]),
            "Core\n  \
             Measure   Cost   At most  Target\n  \
             memory   512 B  4.50 KiB  met\n\n\
             Targets met: 1 of 1.\n"
        );
    }
}
