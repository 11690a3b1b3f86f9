//! What the benchmarks of `ctl` are made of. `docs/performance.md` has the method and the figures.

pub mod harness;
