//! Random staged programs give code that compiles, and that does what an evaluator says.

mod effects;
mod insertion;

/// The seeds of `usual` programs. `CTL_FUZZ` sets another number, for a longer run.
fn seeds(usual: u64) -> impl Iterator<Item = fastrand::Rng> {
    let count = std::env::var("CTL_FUZZ").map_or(usual, |count| count.parse().unwrap());
    (0..count).map(fastrand::Rng::with_seed)
}
