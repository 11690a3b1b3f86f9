//! Which measures are compared, and what each comparison should show.

use super::measure::{Job, Measure, Source};

/// Every comparison, in the order of the report.
#[derive(Debug, Default)]
pub struct Table {
    section: String,
    pub(super) rows: Vec<Row>,
}

impl Table {
    /// Puts the rows that follow under a heading.
    pub fn section(&mut self, heading: &str) {
        heading.clone_into(&mut self.section);
    }

    /// Adds a row, so far with neither rival nor target.
    pub fn row(&mut self, title: &str, measure: &Measure) -> &mut Row {
        self.rows.push_mut(Row {
            section: self.section.clone(),
            title: title.to_owned(),
            measure: measure.clone(),
            rival: None,
            target: None,
        })
    }

    /// The id of two different measures, if any two share one.
    pub(super) fn clash(&self) -> Option<&str> {
        self.measures()
            .find(|a| self.measures().any(|b| a.clashes_with(b)))
            .map(Measure::id)
    }

    pub(super) fn job(&self, id: &str) -> Option<&Job> {
        self.measures().find_map(|measure| match &measure.source {
            Source::JobTime(job) | Source::JobMemory(job) if job.id == id => Some(job),
            _ => None,
        })
    }

    fn measures(&self) -> impl Iterator<Item = &Measure> {
        self.rows.iter().flat_map(Row::measures)
    }
}

/// One line of the report.
#[derive(Debug)]
pub struct Row {
    pub(super) section: String,
    pub(super) title: String,
    pub(super) measure: Measure,
    pub(super) rival: Option<(String, Measure)>,
    pub(super) target: Option<f64>,
}

impl Row {
    /// Reports the row as a multiple of `rival`.
    ///
    /// # Panics
    ///
    /// If one is a time and the other an amount of memory.
    #[track_caller]
    pub fn beside(&mut self, name: &str, rival: &Measure) -> &mut Self {
        assert_eq!(
            self.measure.unit(),
            rival.unit(),
            "a rival needs the same unit"
        );
        self.rival = Some((name.to_owned(), rival.clone()));
        self
    }

    /// Sets the target: a multiple of the rival or, without one, nanoseconds or bytes.
    pub fn at_most(&mut self, target: f64) -> &mut Self {
        self.target = Some(target);
        self
    }

    pub(super) fn rival_name(&self) -> &str {
        self.rival.as_ref().map_or("", |(name, _)| name)
    }

    pub(super) fn measures(&self) -> impl Iterator<Item = &Measure> {
        std::iter::once(&self.measure).chain(self.rival.as_ref().map(|(_, rival)| rival))
    }

    /// Whether `filter` occurs in the heading, the title, the rival's name or a measure's id.
    pub(super) fn matches(&self, filter: &str) -> bool {
        let filter = filter.to_lowercase();
        [&self.section, &self.title, self.rival_name()]
            .into_iter()
            .chain(self.measures().map(Measure::id))
            .any(|text| text.to_lowercase().contains(&filter))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn idle(id: &str) -> Measure {
        Measure::time(id, |timer| timer.iter(|| ()))
    }

    #[test]
    fn a_filter_finds_a_row_by_any_of_its_names() {
        let mut table = Table::default();
        table.section("Core");
        let row = table
            .row("a yield", &idle("gen/ctl"))
            .beside("boxed CPS", &idle("gen/cps"));
        for filter in ["core", "yield", "Boxed cps", "gen/ctl", "gen/cps"] {
            assert!(row.matches(filter), "{filter}");
        }
        assert!(!row.matches("abort"));
    }

    #[test]
    fn two_measures_cannot_share_an_id() {
        let mut table = Table::default();
        let (shared, job) = (idle("a/b"), Job::new("a/b", 1, drop));
        table
            .row("first", &shared)
            .beside("itself", &shared.clone().per(2));
        table.row("time", &job.time());
        table.row("memory", &job.memory());
        assert_eq!(table.clash(), None);
        table.row("impostor", &idle("a/b"));
        assert_eq!(table.clash(), Some("a/b"));
    }

    #[test]
    #[should_panic(expected = "is not `group/name`")]
    fn an_id_must_be_a_plain_path() {
        idle("a/b: c");
    }
}
