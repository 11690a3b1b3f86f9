//! Runs each measure beside its rival, and reports the ratio beside its target.
//!
//! A [`Table`] only describes work. [`main`] then takes the measures that the chosen rows need,
//! once each, so building a table must be cheap: set-up belongs inside a measure's closure.
//!
//! ```
//! use ctl_benches::harness::{Job, Measure, Table};
//! use std::hint::black_box;
//!
//! let mut table = Table::default();
//! table.section("Vectors");
//!
//! // Warm and repeated, by criterion. Only what `iter` runs is timed.
//! let sum = Measure::time("vec/sum", |timer| {
//!     let numbers = vec![1_u64; 1000];
//!     timer.iter(|| black_box(&numbers).iter().sum::<u64>());
//! });
//! let max = Measure::time("vec/max", |timer| {
//!     let numbers = vec![1_u64; 1000];
//!     timer.iter(|| black_box(&numbers).iter().max());
//! });
//! table.row("a sum", &sum).beside("a maximum", &max).at_most(1.1);
//!
//! // Cold, in processes of its own, for time and peak memory.
//! let fill = |size: usize| drop(black_box(vec![1_u64; size]));
//! let small = Job::new("vec/fill", 100_000, fill);
//! let large = Job::new("vec/fill", 1_000_000, fill);
//! table.row("a million, time", &large.time()).beside("a tenth", &small.time()).at_most(12.0);
//!
//! // Without a rival, the target is in the measure's own unit: here, bytes.
//! table.row("an element", &large.memory().per(1_000_000)).at_most(8.5);
//! ```

mod chart;
mod child;
mod command;
mod measure;
mod report;
mod runner;
mod table;

pub use command::main;
pub use measure::{Job, Measure, Timer};
pub use table::{Row, Table};

/// The outcome of a step whose failure ends the run with a message.
type Fallible<T> = Result<T, Box<dyn std::error::Error>>;
