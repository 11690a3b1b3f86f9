//! A Sudoku solver on `ctl::search`: `cargo run --release --bin sudoku examples/puzzles/hard.txt`.
//!
//! The search is the few lines of `solve` in `solve.rs`.

mod read;
mod solve;

use std::io::{Read, Write};
use std::path::PathBuf;
use std::process::ExitCode;

use clap::Parser;
use ctl_examples::cli::{self, Outcome};
use ctl_examples::input;

use read::{Given, read};
use solve::{Grid, solve, units};

/// No puzzle is nearly as long, however it is decorated.
const LONGEST: u64 = 1 << 20;

/// Solves a Sudoku, and says if it has no solution or several.
///
/// A puzzle is nine lines of nine cells, or one line of 81. A cell is a digit, or `.` or `0` for a
/// blank. Spaces, grid lines, empty lines and `#` comments are skipped.
///
/// The status is 0 if there is a solution, and 1 if there is none or the input is bad.
#[derive(Parser)]
#[command(name = "sudoku")]
struct Options {
    /// The file to read; standard input if it is `-`
    #[arg(default_value = "-")]
    file: PathBuf,
}

fn grid(givens: &[Given]) -> Result<Grid, String> {
    let mut grid = Grid::BLANK;
    for (cell, &Given { digit, place }) in givens.iter().enumerate().filter(|(_, it)| it.digit != 0)
    {
        for other in (0..cell).filter(|&other| givens[other].digit == digit) {
            if let Some(kind) = (0..3).find(|&kind| units(cell)[kind] == units(other)[kind]) {
                let (unit, first) = (["row", "column", "box"][kind], givens[other].place);
                return Err(format!(
                    "{place}: there is no solution, since this {unit} already has a {digit}, at {first}"
                ));
            }
        }
        grid = grid.with((cell, digit));
    }
    Ok(grid)
}

fn answer(mut input: impl Read) -> Result<(Grid, bool), String> {
    let mut bytes: Vec<u8> = Vec::new();
    let length = (input.by_ref().take(LONGEST).read_to_end(&mut bytes))
        .map_err(|error| error.to_string())?;
    if length as u64 == LONGEST {
        return Err(String::from("this is far too long for a puzzle"));
    }
    let mut solutions = solve(grid(&read(&String::from_utf8_lossy(&bytes))?)?);
    let first = solutions.next().ok_or("there is no solution")?;
    Ok((first, solutions.next().is_some()))
}

fn print_solution(options: Options, out: &mut dyn Write) -> Outcome {
    let (name, input) = input::open(&options.file)?;
    let (solution, has_more) = answer(input).map_err(|error| format!("{name}: {error}"))?;
    if has_more {
        writeln!(out, "# There are several solutions. This is one of them.")?;
    }
    for row in solution.cells.chunks(9) {
        writeln!(out, "{}", row.iter().map(u8::to_string).collect::<String>())?;
    }
    Ok(())
}

fn main() -> ExitCode {
    cli::run(print_solution)
}
