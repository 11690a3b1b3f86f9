//! Lays readings out as tables.

use comfy_table::{CellAlignment, presets};

use super::runner::{Reading, Readings};
use super::table::Row;

const COLUMNS: [&str; 7] = [
    "Measure", "Rival", "Cost", "Its cost", "Ratio", "Spread", "Target",
];
/// The columns from this one on hold numbers.
const FIRST_NUMBER: usize = 2;

/// A row with its readings. A reading is absent where this system cannot take it.
pub(super) struct Outcome<'t> {
    pub(super) row: &'t Row,
    ours: Option<Reading>,
    theirs: Option<Reading>,
}

impl<'t> Outcome<'t> {
    pub(super) fn new(row: &'t Row, readings: &Readings) -> Self {
        let ours = readings.of(&row.measure);
        let theirs = row.rival.as_ref().and_then(|(_, rival)| readings.of(rival));
        Self { row, ours, theirs }
    }

    pub(super) fn ratio(&self) -> Option<Reading> {
        Some(self.ours?.over(self.theirs?))
    }

    fn cells(&self) -> [String; 7] {
        let (row, ratio) = (self.row, self.ratio());
        let cost = |value: f64| amount(value, row.measure.is_time());
        let target = |most: f64| match row.rival {
            Some(_) => verdict(ratio, most, most.to_string()),
            None => verdict(self.ours, most, cost(most)),
        };
        [
            Some(row.title.clone()),
            Some(row.rival_name().to_owned()),
            self.ours.map(|it| cost(it.value)),
            self.theirs.map(|it| cost(it.value)),
            ratio.map(|it| figure(it.value)),
            ratio.map(|it| format!("{}–{}", figure(it.low), figure(it.high))),
            row.target.map(target),
        ]
        .map(Option::unwrap_or_default)
    }
}

fn verdict(reading: Option<Reading>, most: f64, shown: String) -> String {
    match reading {
        Some(reading) if reading.value <= most => format!("≤ {shown}"),
        Some(_) => format!("MISSED: ≤ {shown}"),
        None => "not measured".to_owned(),
    }
}

/// A heading and a table, in the given layout, for each section. Empty columns are left out.
pub(super) fn sections(outcomes: &[Outcome], layout: fn(&[Vec<String>]) -> String) -> Vec<String> {
    let show = |section: &[Outcome]| {
        let mut lines = vec![COLUMNS.map(String::from).to_vec()];
        lines.extend(section.iter().map(|outcome| outcome.cells().to_vec()));
        for column in (FIRST_NUMBER..COLUMNS.len()).rev() {
            if lines[1..].iter().all(|line| line[column].is_empty()) {
                lines.iter_mut().for_each(|line| drop(line.remove(column)));
            }
        }
        format!("### {}\n\n{}\n", section[0].row.section, layout(&lines))
    };
    let sections = outcomes.chunk_by(|a, b| a.row.section == b.row.section);
    sections.map(show).collect()
}

pub(super) fn for_a_terminal(lines: &[Vec<String>]) -> String {
    let mut table = comfy_table::Table::new();
    table.load_preset(presets::NOTHING).add_rows(lines);
    let numbers = table.column_iter_mut().skip(FIRST_NUMBER);
    numbers.for_each(|column| column.set_cell_alignment(CellAlignment::Right));
    table.trim_fmt()
}

pub(super) fn in_markdown(lines: &[Vec<String>]) -> String {
    let rule = "| --- ".repeat(FIRST_NUMBER) + &"| --: ".repeat(lines[0].len() - FIRST_NUMBER);
    let mut lines: Vec<String> = lines
        .iter()
        .map(|it| format!("| {} |", it.join(" | ")))
        .collect();
    lines.insert(1, rule + "|");
    lines.join("\n")
}

/// A number to about three significant digits.
pub(super) fn figure(value: f64) -> String {
    let limits = [99.95, 9.995, 0.0995].into_iter();
    format!("{value:.*}", limits.filter(|&limit| value < limit).count())
}

fn amount(value: f64, is_time: bool) -> String {
    let (step, names): (f64, _) = match is_time {
        true => (1000.0, ["ns", "µs", "ms", "s"]),
        false => (1024.0, ["B", "KiB", "MiB", "GiB"]),
    };
    let power = (1..4).filter(|&power| value >= step.powi(power)).count();
    format!(
        "{} {}",
        figure(value / step.powi(power as i32)),
        names[power]
    )
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::harness::{Job, Table};

    #[test]
    fn a_ratio_stands_beside_its_spread_and_its_target() {
        let (job, mut table) = (Job::new("a/b", 1, drop), Table::default());
        table.section("Core");
        table
            .row("time", &job.time())
            .beside("bare", &job.time())
            .at_most(1.5);
        table.row("memory", &job.memory()).at_most(4608.0);
        let near = |value: f64| {
            Some(Reading {
                low: value * 0.9,
                value,
                high: value * 1.1,
            })
        };
        let outcome = |at: usize, ours, theirs| Outcome {
            row: &table.rows[at],
            ours,
            theirs,
        };
        let outcomes = [
            outcome(0, near(1500.0), near(75.0)),
            outcome(1, near(4608.0), None),
        ];
        let page = &sections(&outcomes, in_markdown)[0];
        assert!(page.contains("| bare | 1.50 µs | 75.0 ns | 20.0 | 16.4–24.4 | MISSED: ≤ 1.5 |"));
        assert!(page.contains("| memory |  | 4.50 KiB |  |  |  | ≤ 4.50 KiB |"));
    }
}
