//! The staged examples, each against its unstaged twin on random programs and inputs.

mod fusion;
mod mini;
