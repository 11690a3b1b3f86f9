//! What criterion does not do: measures that take turns, cold jobs, memory, and ratios.
//!
//! A [`Table`] only describes work. [`main`] then takes the measures that the chosen rows need, so
//! building a table must be cheap: set-up belongs inside a measure's closure.
//!
//! ```
//! use ctl_benches::harness::{Job, Measure, Table};
//! use std::hint::black_box;
//!
//! let mut table = Table::default();
//! table.section("Vectors");
//!
//! // Warm and repeated, by criterion. Only what `iter` runs is timed.
//! let sum = Measure::time("vec/sum", |timer| timer.iter(|| black_box([1; 99]).iter().sum::<u8>()));
//! let max = Measure::time("vec/max", |timer| timer.iter(|| black_box([1; 99]).into_iter().max()));
//! table.row("a sum", &sum).beside("a maximum", &max).at_most(1.1);
//!
//! // Cold, in a process of its own. With no rival, the target is in the measure's own unit.
//! let fill = Job::new("vec/fill", 1_000_000, |size| drop(black_box(vec![1_u64; size])));
//! table.row("an element, in bytes", &fill.memory().per(1_000_000)).at_most(8.5);
//! ```

#![allow(
    missing_debug_implementations,
    reason = "these types are closures with a name"
)]

mod chart;
mod command;
mod job;
mod report;
mod runner;
mod table;

pub use command::main;
pub use job::{Gauge, Job};
pub use table::{Measure, Row, Table, Timer};

/// The outcome of a step whose failure ends the run with a message.
type Fallible<T> = Result<T, Box<dyn std::error::Error>>;
