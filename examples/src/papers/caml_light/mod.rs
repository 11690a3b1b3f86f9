//! Masuko and Asai, *Towards an Extension of Caml Light with shift/reset*.
//!
//! The paper writes `S / A -> T / B` for a function from `S` to `T` whose call changes the answer
//! type from `A` to `B`. With [`ctl::atm`] that is `fn(Answer<B>, S) -> (T, Answer<A>)`.

mod answer_types;
mod basics;
mod exceptions;
mod partial_evaluator;
mod times;
mod traverse;

use super::Program;

/// The files, in the order of the paper.
pub(super) const TABLES: &[&[Program]] = &[
    basics::PROGRAMS,
    exceptions::PROGRAMS,
    times::PROGRAMS,
    answer_types::PROGRAMS,
    traverse::PROGRAMS,
    partial_evaluator::PROGRAMS,
];
