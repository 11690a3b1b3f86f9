//! Asai, *Introduction to Programming with Shift and Reset*, one idea to a file.
//!
//! `reset(|p| ..)` marks a point, and `shift(p, |k| ..)` cuts out everything that remains to be
//! done up to that point and hands it over as `k`. What becomes of `k` decides which `shift` to use:
//!
//! | `k` is resumed | and the `reset` returns | so use |
//! | --- | --- | --- |
//! | at most once | one type, whatever happens | [`ctl::shift`] |
//! | several times | one type, whatever happens | [`ctl::multi::shift`] |
//! | any number of times | another type than its body | [`ctl::atm::shift`] |
//!
//! Where the paper prints, these programs collect and return. The paper's OchaCaml evaluates right
//! to left and Rust left to right, which a program mentions where it matters.

mod a_normal_form;
mod answer_types;
mod backtracking;
mod contexts;
mod discarding;
mod extracting;
mod printf;
mod rules;
mod state;
mod trees;

use super::Program;

/// The files, in the order of the paper.
pub(super) const TABLES: &[&[Program]] = &[
    contexts::PROGRAMS,
    discarding::PROGRAMS,
    extracting::PROGRAMS,
    trees::PROGRAMS,
    printf::PROGRAMS,
    state::PROGRAMS,
    a_normal_form::PROGRAMS,
    backtracking::PROGRAMS,
    rules::PROGRAMS,
    answer_types::PROGRAMS,
];
