//! Benchmarks of `ctl`, each beside its rivals.
