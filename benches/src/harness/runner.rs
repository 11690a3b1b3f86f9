//! Takes readings: routines through criterion, and jobs in child processes.
//!
//! A shared machine changes speed from one second to the next. So the measures take turns, over
//! several rounds, and each meets the same changes as its rival.

use std::collections::{HashMap, HashSet};
use std::path::{Path, PathBuf};
use std::time::{Duration, Instant};
use std::{fs, io};

use criterion::{Criterion, SamplingMode};
use serde::Deserialize;

use super::Fallible;
use super::child::{self, Cost};
use super::measure::{Job, Measure, Routine, Source, Timer};
use super::report::Outcome;
use super::table::Row;

const ROUNDS: u32 = 20;
/// The fewest and the most samples in a round. Short ones are the likeliest to run undisturbed.
const SAMPLES: (usize, usize) = (10, 200);
/// How many times as long as a routine a job is given, since its runs are so few.
const JOB_ALLOWANCE: u32 = 3;

/// Holds the readings of one run. Nothing from an earlier run ever gets in.
pub(super) struct Runner {
    folder: PathBuf,
    time_each: Duration,
    /// The nanoseconds of each routine's fastest sample.
    routines: HashMap<String, f64>,
    /// Each job's runs, and the time that they have taken.
    jobs: HashMap<String, (Vec<Cost>, Duration)>,
}

impl Runner {
    pub(super) fn new(folder: &Path, time_each: Duration) -> Self {
        Self {
            folder: folder.to_owned(),
            time_each,
            routines: HashMap::new(),
            jobs: HashMap::new(),
        }
    }

    pub(super) fn outcomes(mut self, rows: &[Row]) -> Fallible<Vec<Outcome<'_>>> {
        for round in 1..=ROUNDS {
            println!("Round {round} of {ROUNDS}");
            for measure in distinct_measures(rows) {
                match &measure.source {
                    Source::Routine(routine) => self.sample(routine)?,
                    Source::JobTime(job) | Source::JobMemory(job) => self.run(job, round)?,
                }
            }
        }
        let outcomes = rows.iter().map(|row| Outcome {
            row,
            ours: self.reading(&row.measure),
            theirs: (row.rival.as_ref()).and_then(|(_, rival)| self.reading(rival)),
        });
        Ok(outcomes.collect())
    }

    /// Interference only ever adds time, so a routine is judged by its best sample. A large job
    /// cannot dodge it as a small one can, so jobs are judged by their means.
    fn reading(&self, measure: &Measure) -> Option<f64> {
        let runs = |job: &Job| self.jobs[&job.id].0.iter();
        let whole = match &measure.source {
            Source::Routine(routine) => self.routines[&routine.id],
            Source::JobTime(job) => mean(runs(job).map(|run| run.nanoseconds))?,
            Source::JobMemory(job) => mean(runs(job).filter_map(|run| run.bytes))?,
        };
        Some(whole / measure.count as f64)
    }

    fn sample(&mut self, routine: &Routine) -> Fallible<()> {
        // criterion reports only through files, and only logs a failure to write them.
        let samples = self.folder.join(&routine.id).join("new/sample.json");
        remove_stale(&samples)?;

        let (group, name) = routine.id.split_once('/').expect("ids are checked");
        let share = self.time_each / ROUNDS;
        let best = self.routines.get(&routine.id);
        let fitting = best.map_or(0, |best| (share.as_nanos() as f64 / best) as usize / 2);
        // A new one each time, since criterion renames a benchmark that it has seen before.
        Criterion::default()
            .output_directory(&self.folder)
            .without_plots()
            .sample_size(fitting.clamp(SAMPLES.0, SAMPLES.1))
            .nresamples(1_001)
            .warm_up_time(share / 4)
            .measurement_time(share)
            .benchmark_group(group)
            .sampling_mode(SamplingMode::Flat)
            .bench_function(name, |bencher| (routine.run)(Timer(Some(bencher))));

        let json = fs::read_to_string(&samples).map_err(Into::into);
        let fastest = (json.and_then(|json| fastest(&json)))
            .map_err(|cause| format!("no samples in {}: {cause}", samples.display()))?;
        let best = self.routines.entry(routine.id.clone()).or_insert(fastest);
        *best = best.min(fastest);
        Ok(())
    }

    /// Runs a job until it has had its share of the rounds so far.
    fn run(&mut self, job: &Job, round: u32) -> Fallible<()> {
        let (runs, spent) = self.jobs.entry(job.id.clone()).or_default();
        while runs.is_empty() || *spent < self.time_each * JOB_ALLOWANCE * round / ROUNDS {
            if runs.is_empty() {
                println!("Running {} in child processes", job.id);
            }
            let start = Instant::now();
            runs.push(child::spawn(job, job.size)?);
            *spent += start.elapsed();
        }
        Ok(())
    }
}

fn distinct_measures(rows: &[Row]) -> impl Iterator<Item = &Measure> {
    let mut seen = HashSet::new();
    let measures = rows.iter().flat_map(Row::measures);
    measures.filter(move |measure| seen.insert(measure.id()))
}

/// Runs each measure of `rows` once, untimed, and counts them.
pub(super) fn try_each(rows: &[Row]) -> Fallible<usize> {
    for measure in distinct_measures(rows) {
        println!("Testing {}", measure.id());
        match &measure.source {
            Source::Routine(routine) => (routine.run)(Timer(None)),
            Source::JobTime(job) | Source::JobMemory(job) => {
                child::spawn(job, job.size.div_ceil(100))?;
            }
        }
    }
    Ok(distinct_measures(rows).count())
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

/// The least time for one iteration, among the samples that criterion has written.
fn fastest(json: &str) -> Fallible<f64> {
    #[derive(Deserialize)]
    struct Samples {
        iters: Vec<f64>,
        times: Vec<f64>,
    }
    let Samples { iters, times } = serde_json::from_str(json)?;
    let each = times.iter().zip(iters).map(|(time, iters)| time / iters);
    Ok(each.reduce(f64::min).ok_or("it is empty")?)
}

fn mean(values: impl Iterator<Item = f64>) -> Option<f64> {
    let (sum, count) = values.fold((0.0, 0_u32), |(sum, count), value| (sum + value, count + 1));
    (count > 0).then(|| sum / f64::from(count))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_fastest_sample_is_judged_for_each_iteration() {
        assert_eq!(
            fastest(r#"{"iters": [1, 10], "times": [5, 30]}"#).unwrap(),
            3.0
        );
        assert!(fastest(r#"{"iters": [], "times": []}"#).is_err());
    }

    #[test]
    fn no_readings_have_no_mean() {
        assert_eq!(mean([].into_iter()), None);
        assert_eq!(mean([9.0, 1.0, 2.0].into_iter()), Some(4.0));
    }
}
