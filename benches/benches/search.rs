//! Queens as the manual writes them, on a board that is a `Vec`, and how a search scales.

use std::hint::black_box;

use ctl::multi;
use ctl::search::{require, solutions};
use ctl_benches::harness::{Job, Measure, Table};
use ctl_benches::suite::{Program, Style};

/// The size of the board, and its number of solutions.
const QUEENS: (i32, usize) = if cfg!(debug_assertions) {
    (6, 4)
} else {
    (10, 724)
};

pub fn rows(table: &mut Table) {
    table.section("Search");
    let queens = |id: &str, count: fn(i32) -> usize| {
        Measure::time(id, move |timer| {
            timer.iter(|| assert_eq!(count(black_box(QUEENS.0)), QUEENS.1))
        })
    };
    let plain = queens("queens/plain", |n| backtracking(n, &mut Vec::new()));
    let mut row = |title: &str, measure: Measure, target: Option<f64>| {
        let row = table.row(&format!("ten queens in a `Vec`, {title}"), &measure);
        row.beside("plain backtracking", &plain).at_most(target);
    };
    row(
        "by `search` under `fold`",
        queens("queens/fold", folded),
        Some(5.0),
    );
    row(
        "by `search` in a plain loop",
        queens("queens/loop", looped),
        Some(15.0),
    );
    row(
        "by `multi`, failing by return",
        queens("queens/multi_return", |n| by_multi(n, |_| 0)),
        None,
    );
    // One run takes over a second, which is too long for criterion's rounds.
    let aborting = Job::new("queens/multi_abort", 1, |_| {
        assert_eq!(by_multi(QUEENS.0, |p| multi::abort(p, 0)), QUEENS.1);
    });
    row("by `multi`, failing by `abort`", aborting.time(), None);

    let triples = Program::named("triples").and_then(|it| it.version(Style::Ctl));
    let triples = triples.expect("the suite has it");
    let size: i64 = if cfg!(debug_assertions) { 10 } else { 75 };
    let at =
        |id: &str, n: i64| Measure::time(id, move |timer| timer.iter(|| triples(black_box(n))));
    table
        .row(
            "triples 150 by `search`",
            &at("growth/triples_150", 2 * size),
        )
        .beside("triples 75", &at("growth/triples_75", size))
        .at_most(9.0);
}

fn is_safe(rows: &[i32], row: i32) -> bool {
    let mut newest_first = rows.iter().rev().zip(1..);
    newest_first.all(|(&other, distance)| other != row && (other - row).abs() != distance)
}

fn folded(n: i32) -> usize {
    let boards = solutions(|s| {
        s.fold(0..n, Vec::new(), |s, mut rows, _| {
            let row = s.choose(0..n)?;
            require(is_safe(&rows, row))?;
            rows.push(row);
            Some(rows)
        })
    });
    boards.count()
}

fn looped(n: i32) -> usize {
    let boards = solutions(|s| {
        let mut rows = Vec::new();
        for _ in 0..n {
            let row = s.choose(0..n)?;
            require(is_safe(&rows, row))?;
            rows.push(row);
        }
        Some(rows)
    });
    boards.count()
}

fn by_multi(n: i32, fail: impl Fn(multi::Prompt<'_, usize>) -> usize) -> usize {
    multi::reset(|p| {
        let mut rows = Vec::new();
        for _ in 0..n {
            let row = multi::shift0(p, move |k| (0..n).map(|row| k.resume(row)).sum());
            if !is_safe(&rows, row) {
                return fail(p);
            }
            rows.push(row);
        }
        1
    })
}

fn backtracking(n: i32, rows: &mut Vec<i32>) -> usize {
    if rows.len() == n as usize {
        return 1;
    }
    let mut count = 0;
    for row in 0..n {
        if is_safe(rows, row) {
            rows.push(row);
            count += backtracking(n, rows);
            rows.pop();
        }
    }
    count
}
