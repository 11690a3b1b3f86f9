//! What it costs to generate code, and how fast generated code runs.
//!
//! A row, its measures and its target are all declared in [`rows`]; nothing else needs to know.
//!
//! ```text
//! // Warm, by criterion. The closure runs for every sample, and only `iter` is timed. Slow set-up,
//! // such as `compile()`, goes in a `LazyCell` that the closure owns, so that other runs skip it.
//! let staged = Measure::time("power/staged", |timer| timer.iter(|| staged(black_box(3))));
//! let by_hand = Measure::time("power/by_hand", |timer| timer.iter(|| by_hand(black_box(3))));
//! table.row("generated `power`", &staged).beside("written by hand", &by_hand).at_most(1.1);
//!
//! // Cold, in child processes. `lets` is a `fn(usize)`, and gets the size.
//! let [small, large] = [10_000, 100_000].map(|size| Job::new("lets/genlet", size, lets));
//! table.row("100,000 lets, time", &large.time()).beside("10,000", &small.time()).at_most(12.0);
//! table.row("100,000 lets, memory", &large.memory()).beside("10,000", &small.memory()).at_most(12.0);
//! ```
//!
//! `cargo bench -p ctl-benches -- staging` runs these rows alone. [`ctl_benches::harness`] has the rest.

use ctl_benches::harness::Table;

pub fn rows(table: &mut Table) {
    table.section("Staging");
}
