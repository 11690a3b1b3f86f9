//! Fused loops give the items that std's iterators give, in the same order.

use std::collections::HashSet;

use ctl::stage::{Code, code};
use ctl_examples::fusion::pipelines::{NESTED, ZIPPED};
use ctl_examples::fusion::{Int, Stream};
use fastrand::Rng;

/// A pipeline over a slice and a number. Inside a `flat_map`, the number is the outer item.
#[derive(Debug)]
enum Plan {
    Slice,
    Range,
    Map(&'static Plan),
    Filter(&'static Plan),
    FlatMap(&'static Plan, &'static Plan),
    Zip(&'static Plan, &'static Plan),
    Take(&'static Plan),
}

impl Plan {
    fn random(random: &mut Rng, depth: u32) -> &'static Self {
        let choice = random.u8(if depth == 0 { 0..2 } else { 2..9 });
        let mut part = || Self::random(random, depth - 1);
        Box::leak(Box::new(match choice {
            0 => Self::Slice,
            1 => Self::Range,
            2 => Self::Map(part()),
            3 => Self::Filter(part()),
            4 => Self::Take(part()),
            5 | 6 => Self::FlatMap(part(), part()),
            _ => Self::Zip(part(), part()),
        }))
    }

    fn iterator<'a>(&'static self, xs: &'a [i64], n: i64) -> Box<dyn Iterator<Item = i64> + 'a> {
        let of = |plan: &'static Self| plan.iterator(xs, n);
        match *self {
            Self::Slice => Box::new(xs.iter().copied()),
            Self::Range => Box::new(-1..n % 4),
            Self::Map(source) => Box::new(of(source).map(move |x| x * 3 + n)),
            Self::Filter(source) => Box::new(of(source).filter(move |x| (x + n) % 3 != 0)),
            Self::FlatMap(outer, inner) => Box::new(of(outer).flat_map(|x| inner.iterator(xs, x))),
            Self::Zip(left, right) => Box::new(of(left).zip(of(right)).map(|(x, y)| 2 * x - y)),
            Self::Take(source) => Box::new(of(source).take((n % 5 + 2).max(0) as usize)),
        }
    }

    fn stream<'g>(&'static self, xs: Code<'g, &'static [i64]>, n: Int<'g>) -> Stream<'g> {
        let of = |plan: &'static Self| plan.stream(xs, n);
        match *self {
            Self::Slice => Stream::of(xs),
            Self::Range => Stream::range(code!(-1), code!(n % 4)),
            Self::Map(source) => of(source).map(move |x| code!(x * 3 + n)),
            Self::Filter(source) => of(source).filter(move |x| code!((x + n) % 3 != 0)),
            Self::FlatMap(outer, inner) => of(outer).flat_map(move |x| inner.stream(xs, code!(x))),
            Self::Zip(left, right) => of(left).zip(of(right), |x, y| code!(2 * x - y)),
            Self::Take(source) => of(source).take(code!(n % 5 + 2)),
        }
    }
}

fn numbers(random: &mut Rng) -> Vec<i64> {
    (0..random.usize(..5)).map(|_| random.i64(-9..20)).collect()
}

#[test]
fn random_pipelines_agree_with_iterators() {
    type Hash = fn(&[i64], i64) -> i64;
    let mut random = Rng::with_seed(1);
    let plans: Vec<&Plan> = (0..60).map(|_| Plan::random(&mut random, 3)).collect();
    let hash = |plan: &&'static Plan| code!(|xs: &[i64], n: i64| #(plan.stream(xs, n).fold(code!(1), |hash, x| code!(hash * 31 + x))));
    let all: Code<&[Hash]> = plans.iter().map(hash).collect();
    let run = code!(|which: usize, xs: &[i64], n: i64| all[which](xs, n));
    let run = run.compile().unwrap();

    let mut hashes = HashSet::new();
    for (which, plan) in plans.iter().enumerate() {
        for _ in 0..30 {
            let (xs, n) = (numbers(&mut random), random.i64(-4..20));
            let mix = |hash: i64, x| hash.wrapping_mul(31).wrapping_add(x);
            let expected = plan.iterator(&xs, n).fold(1, mix);
            assert_eq!(run(which, &xs, n), expected, "{plan:?} on {xs:?} and {n}");
            hashes.insert(expected);
        }
    }
    assert!(hashes.len() > 500, "{}", hashes.len());
}

#[test]
fn the_three_forms_of_each_pipeline_agree() {
    let mut random = Rng::with_seed(2);
    for pipeline in [NESTED, ZIPPED] {
        let fused = (pipeline.fused)().compile().unwrap();
        for _ in 0..500 {
            let (xs, ys, count) = (
                numbers(&mut random),
                numbers(&mut random),
                random.i64(-1..20),
            );
            let results = [fused, pipeline.by_hand].map(|form| form(&xs, &ys, count));
            assert_eq!(results, [(pipeline.with_iterators)(&xs, &ys, count); 2]);
        }
    }
}
