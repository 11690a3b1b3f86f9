//! Two pipelines, each written as a [`Stream`], with std's iterators, and as loops.

use ctl::stage::{Code, code};

use super::Stream;

/// A function of two slices, and of how many items to take.
pub type Function = fn(&[i64], &[i64], i64) -> i64;

/// One computation, in three forms.
#[derive(Debug)]
pub struct Pipeline {
    /// A name for its function.
    pub name: &'static str,
    /// Generates it from a stream.
    pub fused: fn() -> Code<'static, Function>,
    /// With std's iterators.
    pub with_iterators: Function,
    /// As loops.
    pub by_hand: Function,
}

/// The products of each `x` squared with each `y`, but for multiples of four.
pub const NESTED: Pipeline = Pipeline {
    name: "nested",
    fused: || {
        code!(|xs: &[i64], ys: &[i64], count: i64| #(Stream::of(xs)
            .map(|x| code!(x * x))
            .flat_map(move |x| Stream::of(ys).map(move |y| code!(x * y)))
            .filter(|z| code!(z % 4 != 0))
            .take(count)
            .sum()))
    },
    with_iterators: |xs, ys, count| {
        (xs.iter().map(|x| x * x))
            .flat_map(|x| ys.iter().map(move |y| x * y))
            .filter(|z| z % 4 != 0)
            .take(count.max(0) as usize)
            .sum()
    },
    by_hand: |xs, ys, mut count| {
        let mut sum = 0;
        if count <= 0 {
            return 0;
        }
        for x in xs {
            let square = x * x;
            for y in ys {
                let z = square * y;
                if z % 4 != 0 {
                    sum += z;
                    count -= 1;
                    if count == 0 {
                        return sum;
                    }
                }
            }
        }
        sum
    },
};

/// A `zip` of two `flat_map`s: the products row by row, times the differences column by column.
pub const ZIPPED: Pipeline = Pipeline {
    name: "zipped",
    fused: || {
        code!(|xs: &[i64], ys: &[i64], count: i64| #({
            let products = Stream::of(xs).flat_map(move |x| Stream::of(ys).map(move |y| code!(x * y)));
            let differences = Stream::of(ys).flat_map(move |y| Stream::of(xs).map(move |x| code!(x - y)));
            products.zip(differences, |a, b| code!(a * b)).take(count).sum()
        }))
    },
    with_iterators: |xs, ys, count| {
        let products = xs.iter().flat_map(|x| ys.iter().map(move |y| x * y));
        let differences = ys.iter().flat_map(|y| xs.iter().map(move |x| x - y));
        let zipped = products.zip(differences).map(|(a, b)| a * b);
        zipped.take(count.max(0) as usize).sum()
    },
    by_hand: |xs, ys, mut count| {
        let (mut sum, mut rows, mut columns) = (0, [].iter(), ys.iter());
        let mut subtrahend = 0;
        if count <= 0 {
            return 0;
        }
        for x in xs {
            for y in ys {
                let minuend = loop {
                    if let Some(minuend) = rows.next() {
                        break minuend;
                    }
                    let Some(column) = columns.next() else {
                        return sum;
                    };
                    (rows, subtrahend) = (xs.iter(), *column);
                };
                sum += x * y * (minuend - subtrahend);
                count -= 1;
                if count == 0 {
                    return sum;
                }
            }
        }
        sum
    },
};
