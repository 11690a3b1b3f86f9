//! The papers' programs.
