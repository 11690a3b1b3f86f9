//! The papers' programs, each beside the result that it should give.
//!
//! `cargo run --release --bin papers` runs them all. A program is a function of no arguments,
//! listed in the `programs!` table at the top of its file.

mod calculi;
mod caml_light;
pub mod command;
mod hierarchy;
mod program;
mod source;
mod staging;
mod tutorial;

use program::programs;
pub use program::{Outcome, Paper, Program};

/// Every program, paper by paper.
pub fn all() -> Vec<&'static Program> {
    let single_files = [hierarchy::PROGRAMS, staging::PROGRAMS, calculi::PROGRAMS];
    let tables = [tutorial::TABLES, caml_light::TABLES, &single_files].concat();
    let mut programs: Vec<_> = tables.into_iter().flatten().collect();
    programs.sort_by_key(|program| program.paper);
    programs
}

#[cfg(test)]
mod tests {
    use std::collections::HashSet;

    #[test]
    fn no_paper_has_two_programs_of_one_name() {
        let mut seen = HashSet::new();
        for program in super::all() {
            assert!(seen.insert((program.paper, program.name)), "{program}");
        }
    }

    #[test]
    fn every_program_is_found_in_its_file() {
        for program in super::all() {
            let header = format!("fn {}(", program.name);
            assert!(program.source().contains(&header), "{program}");
        }
    }
}
