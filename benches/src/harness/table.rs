//! What is measured, and which measures are compared.

use std::rc::Rc;

use super::job::{Gauge, Job};

/// One figure: a time or an amount of memory. Rows that share a measure share its one reading.
#[derive(Clone)]
pub struct Measure {
    pub(super) id: String,
    pub(super) source: Source,
    /// How many operations, items or continuations one reading covers.
    pub(super) count: u64,
}

#[derive(Clone)]
pub(super) enum Source {
    Warm(Rc<dyn Fn(Timer<'_, '_>)>),
    Cold(Job, Gauge),
}

impl Measure {
    /// The time of what `routine` passes to [`Timer::iter`]. The `id` is `group/name`.
    pub fn time(id: &str, routine: impl Fn(Timer<'_, '_>) + 'static) -> Self {
        Self::new(id, Source::Warm(Rc::new(routine)))
    }

    /// The same measure, for each of the `count` operations that one reading covers.
    #[must_use]
    pub fn per(self, count: u64) -> Self {
        Self { count, ..self }
    }

    fn new(id: &str, source: Source) -> Self {
        let (id, count) = (id.to_owned(), 1);
        Self { id, source, count }
    }

    pub(super) fn is_time(&self) -> bool {
        matches!(self.source, Source::Warm(_) | Source::Cold(_, Gauge::Time))
    }

    fn code(&self) -> *const () {
        match &self.source {
            Source::Warm(routine) => Rc::as_ptr(routine).cast(),
            Source::Cold(job, _) => Rc::as_ptr(&job.work).cast(),
        }
    }
}

impl Job {
    /// What `gauge` reads for this job.
    pub fn read(&self, gauge: Gauge) -> Measure {
        Measure::new(&self.id, Source::Cold(self.clone(), gauge))
    }

    /// Its [`Gauge::Time`].
    pub fn time(&self) -> Measure {
        self.read(Gauge::Time)
    }

    /// Its [`Gauge::Peak`].
    pub fn memory(&self) -> Measure {
        self.read(Gauge::Peak)
    }
}

/// Marks the timed region of a routine. The routine itself runs afresh for every sample.
#[must_use = "a routine must call `iter`"]
pub struct Timer<'a, 'b>(pub(super) Option<&'a mut criterion::Bencher<'b>>);

impl Timer<'_, '_> {
    /// Times many calls of `work`, with the drop of its result; or under `--test`, makes one.
    pub fn iter<T>(self, mut work: impl FnMut() -> T) {
        match self.0 {
            Some(bencher) => bencher.iter(work),
            None => drop(work()),
        }
    }
}

/// Every comparison, in the order of the report.
#[derive(Default)]
pub struct Table {
    section: String,
    pub(super) rows: Vec<Row>,
}

/// The heading of the rows that lead the report, and make its chart.
pub(super) const HEADLINES: &str = "At a glance";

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

    /// Repeats, at the head of the report and under a new title, the row whose measures are `ids`.
    pub fn headline(&mut self, title: &str, ids: [&str; 2]) {
        let found = self.rows.iter().find(|row| row.ids() == ids);
        let mut row = found
            .unwrap_or_else(|| panic!("no row has {ids:?}"))
            .clone();
        (row.section, row.title, row.target) = (HEADLINES.into(), title.into(), None);
        let at = self.rows.partition_point(|row| row.section == HEADLINES);
        self.rows.insert(at, row);
    }

    /// One measure for each id, or an error if two different ones share an id.
    pub(super) fn distinct_measures(&self) -> Result<Vec<&Measure>, String> {
        let mut distinct: Vec<&Measure> = Vec::new();
        for measure in self.rows.iter().flat_map(Row::measures) {
            match distinct.iter().find(|seen| seen.id == measure.id) {
                None => distinct.push(measure),
                Some(seen) if seen.code() == measure.code() => {}
                Some(seen) => return Err(format!("two measures have the id {}", seen.id)),
            }
        }
        Ok(distinct)
    }
}

/// One line of the report.
#[derive(Clone)]
pub struct Row {
    pub(super) section: String,
    pub(super) title: String,
    pub(super) measure: Measure,
    pub(super) rival: Option<(String, Measure)>,
    pub(super) target: Option<f64>,
}

impl Row {
    /// Reports the row as a multiple of `rival`, which must have the same unit.
    pub fn beside(&mut self, name: &str, rival: &Measure) -> &mut Self {
        assert_eq!(self.measure.is_time(), rival.is_time(), "units differ");
        self.rival = Some((name.to_owned(), rival.clone()));
        self
    }

    /// Sets the target, if any: a multiple of the rival or, without one, nanoseconds or bytes.
    pub fn at_most(&mut self, target: impl Into<Option<f64>>) -> &mut Self {
        self.target = target.into();
        self
    }

    pub(super) fn rival_name(&self) -> &str {
        self.rival.as_ref().map_or("", |(name, _)| name)
    }

    fn measures(&self) -> impl Iterator<Item = &Measure> {
        std::iter::once(&self.measure).chain(self.rival.as_ref().map(|(_, rival)| rival))
    }

    pub(super) fn ids(&self) -> Vec<&str> {
        self.measures().map(|measure| &*measure.id).collect()
    }

    /// Whether `filter` occurs in the heading, the title, the rival's name or a measure's id.
    pub(super) fn matches(&self, filter: &str) -> bool {
        let names = [&self.section, &self.title, self.rival_name()].into_iter();
        (names.chain(self.ids())).any(|name| name.to_lowercase().contains(&filter.to_lowercase()))
    }
}
