//! Stream fusion: a pipeline of `map`, `filter`, `flat_map`, `zip` and `take` becomes plain loops.
//!
//! A [`Stream`] exists only while code is generated, and can give its items in two ways. It can
//! *push* them into the body of loops of its own, which is what a programmer would write. But the
//! two sides of a `zip` cannot both have the loop, so the right one is *pulled*: its loop counters
//! become variables, and a piece of code advances them by one item.

pub mod pipelines;

use std::fmt::{self, Debug};

use ctl::stage::{Code, Param, Point, code, genlet_mut, reset0};

/// The code of a number.
pub type Int<'g> = Code<'g, i64>;

/// An item, as a closure gets it. The closure may also use any code from `'g`.
pub type Item<'b, 'g> = Param<'b, 'g, i64>;

type Function<'g, R> = dyn for<'b> Fn(Item<'b, 'g>) -> Code<'b, R> + 'g;
type Expansion<'g> = dyn for<'b> Fn(Item<'b, 'g>) -> Stream<'b> + 'g;
type Combination<'g> = dyn for<'b> Fn(Item<'b, 'g>, Item<'b, 'g>) -> Int<'b> + 'g;

/// A description of some numbers, in terms of code from `'g`. Its closures should have no effects.
#[must_use = "a stream generates nothing until it is folded"]
pub struct Stream<'g>(Box<Shape<'g>>);

enum Shape<'g> {
    Slice(Code<'g, &'static [i64]>),
    Range(Int<'g>, Int<'g>),
    Map(Stream<'g>, Box<Function<'g, i64>>),
    Filter(Stream<'g>, Box<Function<'g, bool>>),
    FlatMap(Stream<'g>, Box<Expansion<'g>>),
    Zip(Stream<'g>, Stream<'g>, Box<Combination<'g>>),
    Take(Stream<'g>, Int<'g>),
}

/// The code that pulls a stream, whose variables have been bound at `'p`.
#[derive(Clone, Copy)]
struct Cursor<'p> {
    /// Goes to the first item.
    start: Code<'p, ()>,
    /// Goes past the last, where a cursor stays until it is started.
    stop: Code<'p, ()>,
    next: Code<'p, Option<i64>>,
}

impl<'g> Stream<'g> {
    /// The elements of a slice.
    pub fn of(items: Code<'g, &'static [i64]>) -> Self {
        Self(Shape::Slice(items).into())
    }

    /// The numbers of `start..end`.
    pub fn range(start: Int<'g>, end: Int<'g>) -> Self {
        Self(Shape::Range(start, end).into())
    }

    /// As [`Iterator::map`].
    pub fn map(self, f: impl for<'b> Fn(Item<'b, 'g>) -> Int<'b> + 'g) -> Self {
        Self(Shape::Map(self, Box::new(f)).into())
    }

    /// As [`Iterator::filter`].
    pub fn filter(self, keep: impl for<'b> Fn(Item<'b, 'g>) -> Code<'b, bool> + 'g) -> Self {
        Self(Shape::Filter(self, Box::new(keep)).into())
    }

    /// As [`Iterator::flat_map`].
    pub fn flat_map(self, f: impl for<'b> Fn(Item<'b, 'g>) -> Stream<'b> + 'g) -> Self {
        Self(Shape::FlatMap(self, Box::new(f)).into())
    }

    /// As [`Iterator::zip`], with `f` in the place of a pair.
    pub fn zip(
        self,
        other: Self,
        f: impl for<'b> Fn(Item<'b, 'g>, Item<'b, 'g>) -> Int<'b> + 'g,
    ) -> Self {
        Self(Shape::Zip(self, other, Box::new(f)).into())
    }

    /// As [`Iterator::take`]. A negative count takes nothing.
    pub fn take(self, count: Int<'g>) -> Self {
        Self(Shape::Take(self, count).into())
    }

    /// As [`Iterator::fold`]. This generates the loops.
    pub fn fold(
        &self,
        start: Int<'g>,
        f: impl for<'b> Fn(Item<'b, 'g>, Item<'b, 'g>) -> Int<'b>,
    ) -> Int<'g> {
        code!(
            let mut result: i64 = start;
            #(self.push(&|x| code!(result = #(f(code!(result).into(), code!(x).into())))));
            result
        )
    }

    /// The sum of the items, which wraps.
    pub fn sum(&self) -> Int<'g> {
        self.fold(code!(0), |sum, x| code!(sum.wrapping_add(x)))
    }

    /// Loops that run `body` for each item.
    fn push<'b>(&self, body: &dyn for<'c> Fn(Item<'c, 'b>) -> Code<'c, ()>) -> Code<'b, ()>
    where
        'g: 'b,
    {
        match &*self.0 {
            Shape::Slice(items) => code!(for &x in items { #(body(x.into())) }),
            Shape::Range(start, end) => code!(for x in start..end { #(body(x.into())) }),
            Shape::Map(source, f) => source.push(&|x| {
                let mapped = f(code!(x).into());
                code!(let y: i64 = mapped; #(body(y.into())))
            }),
            Shape::Filter(source, keep) => {
                source.push(&|x| code!(if #(keep(code!(x).into())) { #(body(x)) }))
            }
            Shape::FlatMap(source, f) => {
                source.push(&|x| f(code!(x).into()).push(&|y| body(code!(y).into())))
            }
            Shape::Zip(left, right, f) => reset0(|p| {
                let Cursor { start, next, .. } = right.pull(p);
                code!(#start; 'zip: {
                    #(left.push(&|x| code!(
                        let Some(y) = next else { break 'zip };
                        let z: i64 = #(f(code!(x).into(), y.into()));
                        #(body(z.into()))
                    )))
                })
            }),
            Shape::Take(source, count) => code!(
                let mut wanted: i64 = count;
                'take: {
                    if wanted <= 0 { break 'take }
                    #(source.push(&|x| code!(
                        #(body(code!(x).into()));
                        wanted -= 1;
                        if wanted == 0 { break 'take }
                    )))
                }
            ),
        }
    }

    /// Binds the variables of a cursor at a point.
    fn pull<'p>(&self, at: impl Point<'p>) -> Cursor<'p>
    where
        'g: 'p,
    {
        let number = || genlet_mut(at, code!(0_i64));
        match &*self.0 {
            Shape::Slice(items) => {
                let rest = genlet_mut::<&[i64]>(at, code!(&[][..]));
                Cursor {
                    start: code!(rest = items),
                    stop: code!(rest = &[]),
                    next: code!(rest.split_off_first().copied()),
                }
            }
            Shape::Range(start, end) => {
                let rest = genlet_mut(at, code!(0_i64..0));
                Cursor {
                    start: code!(rest = start..end),
                    stop: code!(rest = 0..0),
                    next: code!(rest.next()),
                }
            }
            Shape::Map(source, f) => {
                let source @ Cursor { next, .. } = source.pull(at);
                let next = code!(if let Some(x) = next { Some(#(f(x.into()))) } else { None });
                Cursor { next, ..source }
            }
            Shape::Filter(source, keep) => {
                let source @ Cursor { next, .. } = source.pull(at);
                let next = code!(loop {
                    match next {
                        Some(x) if !#(keep(x.into())) => {}
                        kept => break kept,
                    }
                });
                Cursor { next, ..source }
            }
            Shape::FlatMap(source, f) => {
                let (outer, item) = (source.pull(at), number());
                let inner = f(code!(item).into()).pull(at);
                Cursor {
                    start: code!(#(outer.start); #(inner.stop)),
                    stop: code!(#(outer.stop); #(inner.stop)),
                    next: code!(loop {
                        if let Some(y) = #(inner.next) { break Some(y) }
                        let Some(x) = #(outer.next) else { break None };
                        item = x;
                        #(inner.start);
                    }),
                }
            }
            Shape::Zip(left, right, f) => {
                let (left, right) = (left.pull(at), right.pull(at));
                Cursor {
                    start: code!(#(left.start); #(right.start)),
                    stop: left.stop,
                    next: code!(if let Some(x) = #(left.next) && let Some(y) = #(right.next) {
                        Some(#(f(x.into(), y.into())))
                    } else {
                        None
                    }),
                }
            }
            Shape::Take(source, count) => {
                let (Cursor { start, next, .. }, wanted) = (source.pull(at), number());
                Cursor {
                    start: code!(#start; wanted = count),
                    stop: code!(wanted = 0),
                    next: code!(if wanted > 0 {
                        wanted -= 1;
                        next
                    } else {
                        None
                    }),
                }
            }
        }
    }
}

impl Debug for Stream<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Stream").finish_non_exhaustive()
    }
}
