//! Multiplies 1000, 999, ..., 0 by recursion, and aborts at the 0. It does so `n` times.

use std::hint::black_box;

use corosensei::CoroutineResult;

use super::{Program, Style};
use crate::bare;

pub(super) const PROGRAM: Program = Program {
    name: "product_early",
    many_shot: false,
    small: (5, 0),
    large: (100_000, 0),
    timed: (50, 0),
    limit: i64::MAX,
    versions: &[
        (Style::Ctl, with_ctl),
        (Style::BoxedCps, boxed),
        (Style::BorrowedCps, borrowed),
        (Style::Corosensei, with_corosensei),
        (Style::Plain, plain),
    ],
};

fn with_ctl(n: i64) -> i64 {
    repeat(n, |list| {
        ctl::reset(|p| product(list, &|zero| ctl::abort(p, zero)))
    })
}

type List = Option<Box<Cell>>;

struct Cell {
    head: i64,
    tail: List,
}

/// `black_box` keeps a frame waiting for each cell, where the optimiser would make a loop.
fn product(list: &List, abort: &impl Fn(i64) -> i64) -> i64 {
    match list.as_deref() {
        None => 1,
        Some(Cell { head: 0, .. }) => abort(0),
        Some(Cell { head, tail }) => head * black_box(product(tail, abort)),
    }
}

fn repeat(n: i64, product: impl Fn(&List) -> i64) -> i64 {
    let list = (0..=1000).fold(None, |tail, head| Some(Box::new(Cell { head, tail })));
    (0..n).map(|_| product(black_box(&list))).sum()
}

fn boxed(n: i64) -> i64 {
    /// Aborts by dropping `k`.
    fn product(mut list: &List, mut k: Box<dyn FnOnce(i64) -> i64>) -> i64 {
        while let Some(&Cell { head, ref tail }) = list.as_deref() {
            if head == 0 {
                return 0;
            }
            k = Box::new(move |rest| k(head * rest));
            list = tail;
        }
        k(1)
    }
    repeat(n, |list| product(list, Box::new(|result| result)))
}

fn borrowed(n: i64) -> i64 {
    fn product(list: &List, k: &dyn Fn(i64) -> i64) -> i64 {
        match list.as_deref() {
            None => k(1),
            Some(Cell { head: 0, .. }) => 0,
            Some(Cell { head, tail }) => product(tail, &|rest| k(head * rest)),
        }
    }
    repeat(n, |list| product(list, &|result| result))
}

/// Drops the suspended coroutine, which unwinds it: corosensei's one safe way to discard.
fn with_corosensei(n: i64) -> i64 {
    repeat(n, |list| {
        let (CoroutineResult::Yield(result) | CoroutineResult::Return(result)) = bare::drive(
            |abort| product(list, &|zero| abort.suspend(zero)),
            |body| body.resume(0),
        );
        result
    })
}

fn plain(n: i64) -> i64 {
    fn product(list: &List) -> Result<i64, i64> {
        match list.as_deref() {
            None => Ok(1),
            Some(Cell { head: 0, .. }) => Err(0),
            Some(Cell { head, tail }) => Ok(head * product(tail)?),
        }
    }
    repeat(n, |list| product(list).unwrap_or_else(|zero| zero))
}
