//! What the benchmarks of `ctl` are made of. `docs/performance.md` has the method and the figures.

mod bare;
mod handler;
pub mod harness;
pub mod suite;
