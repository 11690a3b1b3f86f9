//! Takes readings: routines through criterion, and jobs in child processes.

use std::collections::{HashMap, HashSet};
use std::path::{Path, PathBuf};
use std::time::{Duration, Instant};
use std::{fs, io};

use criterion::{Criterion, SamplingMode};

use super::Fallible;
use super::child::{self, Cost};
use super::measure::{Job, Measure, Routine, Source, Timer};
use super::report::Outcome;
use super::table::Row;

const SAMPLES: usize = 40;
/// A job runs until its time is up. With fewer runs than this, it gets five times as long.
const ENOUGH_JOB_RUNS: usize = 3;

/// Holds the readings of one run. Nothing from an earlier run ever gets in.
pub(super) struct Runner {
    criterion: Criterion,
    folder: PathBuf,
    time_each: Duration,
    routines: HashMap<String, f64>,
    jobs: HashMap<String, Cost>,
}

impl Runner {
    pub(super) fn new(folder: &Path, time_each: Duration) -> Self {
        let criterion = Criterion::default()
            .output_directory(folder)
            .without_plots()
            .sample_size(SAMPLES)
            .nresamples(5_000)
            .warm_up_time(time_each / 8)
            .measurement_time(time_each);
        Self {
            criterion,
            folder: folder.to_owned(),
            time_each,
            routines: HashMap::new(),
            jobs: HashMap::new(),
        }
    }

    pub(super) fn outcome<'t>(&mut self, row: &'t Row) -> Fallible<Outcome<'t>> {
        let ours = self.reading(&row.measure)?;
        let theirs = match &row.rival {
            Some((_, rival)) => self.reading(rival)?,
            None => None,
        };
        Ok(Outcome { row, ours, theirs })
    }

    fn reading(&mut self, measure: &Measure) -> Fallible<Option<f64>> {
        let whole = match &measure.source {
            Source::Routine(routine) => Some(self.time(routine)?),
            Source::JobTime(job) => Some(self.cost(job)?.nanoseconds),
            Source::JobMemory(job) => self.cost(job)?.bytes,
        };
        Ok(whole.map(|whole| whole / measure.count as f64))
    }

    fn time(&mut self, routine: &Routine) -> Fallible<f64> {
        if let Some(&known) = self.routines.get(&routine.id) {
            return Ok(known);
        }
        // criterion reports only through files, and only logs a failure to write them.
        let estimates = self.folder.join(&routine.id).join("new/estimates.json");
        remove_stale(&estimates)?;

        let (group, name) = routine.id.split_once('/').expect("ids are checked");
        self.criterion
            .benchmark_group(group)
            .sampling_mode(SamplingMode::Flat)
            .bench_function(name, |bencher| (routine.run)(Timer(Some(bencher))));

        let median = read_median(&estimates)
            .map_err(|cause| format!("no estimate in {}: {cause}", estimates.display()))?;
        self.routines.insert(routine.id.clone(), median);
        Ok(median)
    }

    fn cost(&mut self, job: &Job) -> Fallible<Cost> {
        if let Some(&known) = self.jobs.get(&job.id) {
            return Ok(known);
        }
        println!("Running {} in child processes", job.id);
        let start = Instant::now();
        let mut runs = Vec::new();
        let allowance = |runs: usize| self.time_each * if runs < ENOUGH_JOB_RUNS { 5 } else { 1 };
        while runs.is_empty() || start.elapsed() < allowance(runs.len()) {
            runs.push(child::spawn(job, job.size)?);
        }
        let cost = Cost {
            nanoseconds: median(runs.iter().map(|run| run.nanoseconds)).expect("the job has run"),
            bytes: median(runs.iter().filter_map(|run| run.bytes)),
        };
        self.jobs.insert(job.id.clone(), cost);
        Ok(cost)
    }
}

/// Runs each measure of `rows` once, untimed, and counts them.
pub(super) fn try_each(rows: &[Row]) -> Fallible<usize> {
    let mut tried = HashSet::new();
    for measure in rows.iter().flat_map(Row::measures) {
        if tried.insert(measure.id()) {
            println!("Testing {}", measure.id());
            match &measure.source {
                Source::Routine(routine) => (routine.run)(Timer(None)),
                Source::JobTime(job) | Source::JobMemory(job) => {
                    child::spawn(job, job.size.div_ceil(100))?;
                }
            }
        }
    }
    Ok(tried.len())
}

/// Removes what an earlier run wrote, so that it cannot pass for the work of this one.
pub(super) fn remove_stale(file: &Path) -> Fallible<()> {
    match fs::remove_file(file) {
        Err(cause) if cause.kind() != io::ErrorKind::NotFound => {
            Err(format!("cannot remove {}: {cause}", file.display()).into())
        }
        _ => Ok(()),
    }
}

fn read_median(estimates: &Path) -> Fallible<f64> {
    let estimates: serde_json::Value = serde_json::from_slice(&fs::read(estimates)?)?;
    Ok(estimates["median"]["point_estimate"]
        .as_f64()
        .ok_or("it has no median")?)
}

fn median(values: impl Iterator<Item = f64>) -> Option<f64> {
    let mut values: Vec<f64> = values.collect();
    values.sort_by(f64::total_cmp);
    let upper = values.get(values.len() / 2)?;
    Some(upper.midpoint(values[(values.len() - 1) / 2]))
}

#[cfg(test)]
mod tests {
    use super::median;

    #[test]
    fn the_median_of_an_even_count_favours_neither_middle() {
        assert_eq!(median([].into_iter()), None);
        assert_eq!(median([9.0, 1.0].into_iter()), Some(5.0));
        assert_eq!(median([9.0, 1.0, 2.0].into_iter()), Some(2.0));
    }
}
