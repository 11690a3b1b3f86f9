//! Counts the ways to place `n` queens, by picking each one's row and failing on an attack.

use std::ops::ControlFlow::{Break, Continue};

use ctl::multi::{self, Prompt};
use ctl::search::{require, solutions};

use super::{Program, Style};

pub(super) const PROGRAM: Program = Program {
    name: "nqueens",
    many_shot: true,
    small: (5, 10),
    large: (12, 14_200),
    timed: (10, 724),
    limit: MAX_QUEENS as i64,
    versions: &[
        (Style::Ctl, with_ctl),
        (Style::CtlMulti, with_multi),
        (Style::CtlReplay, with_replay),
        (Style::CtlByReturn, with_ctl_by_return),
        (Style::BoxedCps, boxed::run),
        (Style::BorrowedCps, borrowed),
        (Style::Plain, plain),
    ],
};

const MAX_QUEENS: usize = 24;

fn with_ctl(n: i64) -> i64 {
    let n = n as i8;
    let boards = solutions(|s| {
        s.fold(0..n, Board::default(), |s, mut board, _| {
            let row = s.choose(1..n + 1)?;
            require(board.admits(row))?;
            board.push(row);
            Some(board)
        })
    });
    boards.count() as i64
}

fn with_multi(n: i64) -> i64 {
    multi::reset(move |p| {
        multi::iterate(Board::default(), |mut board| {
            if board.columns == n as usize {
                return Break(1);
            }
            let row = pick(p, n as i8);
            if !board.admits(row) {
                multi::abort(p, 0);
            }
            board.push(row);
            Continue(board)
        })
    })
}

#[inline(always)]
fn pick(p: Prompt<'_, i64>, n: i8) -> i8 {
    multi::shift0(p, move |k| (1..n + 1).map(|row| k.resume(row)).sum())
}

fn with_replay(n: i64) -> i64 {
    multi::reset(move |p| place(p, n as i8, || multi::abort(p, 0)))
}

fn with_ctl_by_return(n: i64) -> i64 {
    multi::reset(move |p| place(p, n as i8, || 0))
}

fn place(p: Prompt<'_, i64>, n: i8, fail: impl FnOnce() -> i64) -> i64 {
    let mut board = Board::default();
    for _ in 0..n {
        let row = pick(p, n);
        if !board.admits(row) {
            return fail();
        }
        board.push(row);
    }
    1
}

/// The rows of the queens so far. It owns no heap, so a replay allocates nothing, and a discard
/// has no destructor to run.
#[derive(Clone, Copy, Default)]
struct Board {
    rows: [i8; MAX_QUEENS],
    columns: usize,
}

impl Board {
    fn admits(&self, row: i8) -> bool {
        let mut newest_first = self.rows[..self.columns].iter().rev().zip(1..);
        newest_first.all(|(&queen, d)| queen != row && queen != row + d && queen != row - d)
    }

    fn push(&mut self, row: i8) {
        self.rows[self.columns] = row;
        self.columns += 1;
    }

    fn pop(&mut self) {
        self.columns -= 1;
    }

    /// Counts with a queen in `row` of the next column, unless it would be attacked there.
    fn try_row(&mut self, row: i8, count: impl FnOnce(&mut Self) -> i64) -> i64 {
        if !self.admits(row) {
            return 0;
        }
        self.push(row);
        let count = count(self);
        self.pop();
        count
    }
}

fn plain(n: i64) -> i64 {
    fn place(n: i8, board: &mut Board) -> i64 {
        if board.columns == n as usize {
            return 1;
        }
        (1..n + 1)
            .map(|row| board.try_row(row, |board| place(n, board)))
            .sum()
    }
    place(n as i8, &mut Board::default())
}

fn borrowed(n: i64) -> i64 {
    fn pick(n: i8, k: impl FnMut(i8) -> i64) -> i64 {
        (1..n + 1).map(k).sum()
    }
    fn place(n: i8, columns: i8, k: &dyn Fn(&mut Board) -> i64) -> i64 {
        if columns == 0 {
            return k(&mut Board::default());
        }
        place(n, columns - 1, &|board| {
            pick(n, |row| board.try_row(row, k))
        })
    }
    place(n as i8, n as i8, &|_| 1)
}

mod boxed {
    use std::rc::Rc;

    use super::Board;

    enum Step {
        Pick(Box<dyn Fn(i8) -> Step>),
        Fail,
        Done,
    }

    fn place(columns: i8, k: Rc<dyn Fn(Board) -> Step>) -> Step {
        if columns == 0 {
            return k(Board::default());
        }
        let add_queen = move |board: Board| {
            let k = Rc::clone(&k);
            Step::Pick(Box::new(move |row| {
                if !board.admits(row) {
                    return Step::Fail;
                }
                let mut board = board;
                board.push(row);
                k(board)
            }))
        };
        place(columns - 1, Rc::new(add_queen))
    }

    fn handle(n: i8, step: Step) -> i64 {
        match step {
            Step::Pick(k) => (1..n + 1).map(|row| handle(n, k(row))).sum(),
            Step::Fail => 0,
            Step::Done => 1,
        }
    }

    pub(super) fn run(n: i64) -> i64 {
        handle(n as i8, place(n as i8, Rc::new(|_| Step::Done)))
    }
}
