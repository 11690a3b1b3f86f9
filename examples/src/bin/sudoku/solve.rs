//! The search.

use std::ops::ControlFlow::{Break, Continue};

use ctl::search::solutions;

/// A digit for a cell. Cells count from 0, row by row, and digits from 1.
type Move = (usize, u8);

/// A grid in which no two digits clash.
#[derive(Clone, Copy)]
pub struct Grid {
    /// Zero for a blank.
    pub cells: [u8; 81],
    /// For each row, column and box, a bit for each digit that it has.
    taken: [u16; 27],
}

/// Every way to fill the blanks of `puzzle`.
pub fn solve(puzzle: Grid) -> impl Iterator<Item = Grid> {
    solutions(move |s| {
        s.iterate(puzzle, |s, grid| match grid.fewest_moves() {
            None => Some(Break(grid)),
            Some(moves) => Some(Continue(grid.with(s.choose(moves)?))),
        })
    })
}

/// The row, the column and the box of a cell, as indices of `Grid::taken`.
pub fn units(cell: usize) -> [usize; 3] {
    let (row, column) = (cell / 9, cell % 9);
    [row, 9 + column, 18 + row / 3 * 3 + column / 3]
}

fn cells(unit: usize) -> [usize; 9] {
    let index = unit % 9;
    std::array::from_fn(|n| match unit / 9 {
        0 => index * 9 + n,
        1 => n * 9 + index,
        _ => (index / 3 * 3 + n / 3) * 9 + index % 3 * 3 + n % 3,
    })
}

impl Grid {
    pub const BLANK: Self = Self {
        cells: [0; 81],
        taken: [0; 27],
    };

    pub fn with(mut self, (cell, digit): Move) -> Self {
        self.cells[cell] = digit;
        units(cell)
            .into_iter()
            .for_each(|unit| self.taken[unit] |= 1 << digit);
        self
    }

    fn allows(&self, (cell, digit): Move) -> bool {
        self.cells[cell] == 0
            && units(cell)
                .iter()
                .all(|&unit| self.taken[unit] & 1 << digit == 0)
    }

    /// Each blank needs a digit, and each unit needs a place for each digit that it lacks. This gives
    /// the moves for the need that has the fewest, or `None` if the grid is full.
    fn fewest_moves(&self) -> Option<Vec<Move>> {
        let blanks = (0..81).filter(|&cell| self.cells[cell] == 0);
        let for_cells = blanks.map(|cell| std::array::from_fn(|n| (cell, n as u8 + 1)));
        let lacking = (0..27).flat_map(|unit| (1..=9).map(move |digit: u8| (unit, digit)));
        let for_units = lacking
            .filter(|&(unit, digit)| self.taken[unit] & 1 << digit == 0)
            .map(|(unit, digit)| cells(unit).map(|cell| (cell, digit)));
        let allowed = |moves: [Move; 9]| moves.into_iter().filter(|&it| self.allows(it));
        let tightest = for_cells
            .chain(for_units)
            .min_by_key(|&moves| allowed(moves).count())?;
        Some(allowed(tightest).collect())
    }
}
