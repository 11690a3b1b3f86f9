//! Tests of `ctl::stage`. Those of programs that must not compile are in `tests/ui`.

#![cfg(feature = "compile")]

mod arenas;
mod batch;
mod compiling;
mod depth;
mod environment;
mod functions;
mod hygiene;
mod insertion;
mod landing;
mod lifting;
mod lints;
mod naming;
mod places;
mod quoting;
mod random;
mod types;
mod typing;
