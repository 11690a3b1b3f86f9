//! Takes readings. A shared machine changes speed from one second to the next, so the measures take
//! turns, over several rounds, and each meets the same changes as its rival.

use std::collections::HashMap;
use std::fs;
use std::path::Path;
use std::time::Duration;

use criterion::{Criterion, SamplingMode};

use super::Fallible;
use super::job::{Cost, Gauge};
use super::table::{Measure, Source, Timer};

const ROUNDS: u32 = 12;
/// A job runs in every round while it has time left, and else in one round of this many.
const ROUNDS_FOR_A_LONG_JOB: u32 = 4;

/// A figure, and the bounds of its spread.
#[derive(Clone, Copy)]
pub(super) struct Reading {
    pub(super) low: f64,
    pub(super) value: f64,
    pub(super) high: f64,
}

impl Reading {
    fn exactly(value: f64) -> Self {
        let (low, high) = (value, value);
        Self { low, value, high }
    }

    /// The ratio, with the widest spread that the two allow.
    pub(super) fn over(self, other: Self) -> Self {
        Self {
            low: self.low / other.high,
            value: self.value / other.value,
            high: self.high / other.low,
        }
    }
}

/// The rounds of one run, by id.
#[derive(Default)]
pub(super) struct Readings {
    warm: HashMap<String, Vec<Reading>>,
    cold: HashMap<String, Vec<Cost>>,
}

impl Readings {
    pub(super) fn take(measures: &[&Measure], folder: &Path, each: Duration) -> Fallible<Self> {
        let mut all = Self::default();
        for round in 0..ROUNDS {
            println!("Round {} of {ROUNDS}", round + 1);
            for Measure { id, source, .. } in measures {
                match source {
                    Source::Warm(routine) => {
                        let median = by_criterion(id, &**routine, folder, each / ROUNDS)?;
                        all.warm.entry(id.clone()).or_default().push(median);
                    }
                    Source::Cold(job, _) => {
                        let runs = all.cold.entry(id.clone()).or_default();
                        let spent = runs.iter().filter_map(|run| run[Gauge::Time as usize]);
                        let has_time = spent.sum::<f64>() < (each * round / 4).as_nanos() as f64;
                        if has_time || round % ROUNDS_FOR_A_LONG_JOB == 0 {
                            runs.push(job.spawn(job.size)?);
                        }
                    }
                }
            }
        }
        Ok(all)
    }

    /// Interference only adds time, so a warm measure is judged by its quietest rounds. A large job
    /// cannot dodge it as a small one can, so a job is judged by its middling runs.
    pub(super) fn of(&self, measure: &Measure) -> Option<Reading> {
        let mut rounds: Vec<Reading> = match measure.source {
            Source::Warm(_) => self.warm[&measure.id].clone(),
            Source::Cold(_, gauge) => (self.cold[&measure.id].iter())
                .filter_map(|run| run[gauge as usize].map(Reading::exactly))
                .collect(),
        };
        rounds.sort_by(|a, b| a.value.total_cmp(&b.value));
        let quarter = rounds.len() / 4;
        let kept = match measure.source {
            Source::Warm(_) => &rounds[..quarter],
            Source::Cold(..) => &rounds[quarter..rounds.len() - quarter],
        };
        let whole = Reading {
            low: kept.iter().map(|round| round.low).reduce(f64::min)?,
            value: kept[kept.len() / 2].value,
            high: kept.iter().map(|round| round.high).reduce(f64::max)?,
        };
        Some(whole.over(Reading::exactly(measure.count as f64)))
    }
}

/// The median time of `routine`, within its 95% confidence interval.
fn by_criterion(
    id: &str,
    routine: &dyn Fn(Timer),
    folder: &Path,
    time: Duration,
) -> Fallible<Reading> {
    // criterion reports only through files, and only logs a failure to write them.
    let file = folder.join(id).join("new/estimates.json");
    if file.exists() {
        fs::remove_file(&file)?;
    }
    let (group, name) = id.split_once('/').ok_or("an id is `group/name`")?;
    // A new one each time, since criterion renames a benchmark that it has seen before.
    Criterion::default()
        .output_directory(folder)
        .without_plots()
        .sample_size(10)
        .nresamples(1_001)
        .warm_up_time(time / 4)
        .measurement_time(time)
        .benchmark_group(group)
        .sampling_mode(SamplingMode::Flat)
        .bench_function(name, |bencher| routine(Timer(Some(bencher))));

    let json = fs::read(&file).map_err(|cause| format!("{}: {cause}", file.display()))?;
    let median = &serde_json::from_slice::<serde_json::Value>(&json)?["median"];
    let number = |at: &str| {
        median
            .pointer(at)
            .and_then(|it| it.as_f64())
            .ok_or("no median")
    };
    Ok(Reading {
        low: number("/confidence_interval/lower_bound")?,
        value: number("/point_estimate")?,
        high: number("/confidence_interval/upper_bound")?,
    })
}
