//! Building, printing and dropping deep code never overflows a stack, however small, and its text
//! grows linearly.

use std::thread;

use ctl::stage::{Code, Mut, arena, code, genlet, hoist, letrec, reset0, shift0_with};
use quote::ToTokens;

use crate::batch::{Batch, flat};

const DEEP: usize = 5_000;

fn on_a_small_stack(test: fn()) {
    let thread = thread::Builder::new().stack_size(128 << 10);
    thread.spawn(move || arena(test)).unwrap().join().unwrap();
}

fn repeat<'g, T>(
    times: usize,
    start: Code<'g, T>,
    step: impl Fn(Code<'g, T>) -> Code<'g, T>,
) -> Code<'g, T> {
    (0..times).fold(start, |code, _| step(code))
}

#[track_caller]
fn assert_flat_lets(code: Code<'static, fn(u64) -> u64>) {
    let source = code.to_fn("f");
    let lets = source.lines().filter(|line| line.starts_with("    let "));
    assert_eq!((lets.count(), source.lines().count()), (DEEP, DEEP + 3));
}

#[test]
fn lets_print_flat_however_they_were_made() {
    fn by_recursion<'g>(n: usize, x: Code<'g, u64>) -> Code<'g, u64> {
        match n {
            0 => x,
            _ => ctl::grow(|| code!(let y = x * x; #(by_recursion(n - 1, y)))),
        }
    }
    on_a_small_stack(|| {
        assert_flat_lets(code!(|x: u64| #(by_recursion(DEEP, x))));
        assert_flat_lets(code!(|x: u64| #(repeat(DEEP, x, |y| hoist(code!(y * y))))));
        assert_flat_lets(
            code!(|x: u64| #(reset0(|p| repeat(DEEP, x, |y| genlet(p, code!(y * y)))))),
        );
        assert_flat_lets(code!(|x: u64| #(reset0(|p| repeat(DEEP, x, |y| {
            shift0_with(p, y, |k, y| code!(let z = y * y; #(k.throw(z))))
        })))));
    });
}

type Shape = (fn(Code<'static, u8>) -> Code<'static, u8>, fn(u8) -> u8);

/// Ways to nest, each with one `7` in it, and what each does to a value.
const SHAPES: [Shape; 16] = [
    (|e| code!(e ^ 7), |n| n ^ 7),
    (|e| code!(7 - e), |n| 7_u8.wrapping_sub(n)),
    (|e| code!(e.max(7)), |n| n.max(7)),
    (
        |e| code!((!e ^ 7).reverse_bits()),
        |n| (!n ^ 7).reverse_bits(),
    ),
    (|e| code!(u8::wrapping_add(7, e)), |n| n.wrapping_add(7)),
    (|e| code!(if false { 7 } else { e }), |n| n),
    (|e| code!(if true { e } else { 7 }), |n| n),
    (
        |e| {
            code!(if false {
                7
            } else {
                let y = 1;
                y ^ e
            })
        },
        |n| 1 ^ n,
    ),
    (
        |e| {
            code!(match 0_u8 {
                1 => 7,
                _ => e,
            })
        },
        |n| n,
    ),
    (
        |e| {
            code!(match e {
                n => n ^ 7,
            })
        },
        |n| n ^ 7,
    ),
    (
        |e| code!(if e > 7 { 0 } else { 9 }),
        |n| if n > 7 { 0 } else { 9 },
    ),
    (|e| code!(let y = e; y ^ 7), |n| n ^ 7),
    (|e| code!(let mut y = 7_u8; y ^= e; y), |n| n ^ 7),
    (|e| code!(std::ops::Range { start: e, end: 7 }.start), |n| n),
    (|e| code!((|| e)() ^ 7), |n| n ^ 7),
    (|e| code!(vec![e, 7][0]), |n| n),
];

#[track_caller]
fn assert_linear(text: impl Fn(usize) -> String) {
    let (small, large) = (text(100), text(1000));
    assert!(large.len() < 12 * small.len(), "{small}");
}

#[test]
fn deep_expressions_print_in_linear_space() {
    on_a_small_stack(|| {
        for (step, _) in SHAPES {
            assert_linear(|depth| {
                let code = repeat(depth, code!(0), step);
                let source = code!(|| code).to_fn("f");
                assert!(source.matches("7u8").count() + source.matches("7_u8").count() == depth);
                source
            });
            assert_linear(|depth| repeat(depth, code!(0), step).to_string());
            assert!(!repeat(1000, code!(0), step).to_token_stream().is_empty());
        }
        let long = repeat(DEEP, code!(0), SHAPES[1].0);
        assert_eq!(
            code!(format!("{long}")).to_string().matches('7').count(),
            DEEP
        );
    });
}

#[test]
fn code_that_is_printed_in_pieces_keeps_its_meaning() {
    let mut batch = Batch::default();
    for (step, meaning) in SHAPES {
        batch.expect(
            repeat(45, code!(1), step),
            (0..45).fold(1, |n, _| meaning(n)),
        );
    }
    let mut random = fastrand::Rng::with_seed(1);
    for _ in 0..4 {
        let steps = (0..150).map(|_| random.choice(SHAPES).unwrap());
        let apply = |(code, n), (step, meaning): Shape| (step(code), meaning(n));
        let (code, expected) = steps.fold((code!(1), 1), apply);
        batch.expect(code, expected);
    }
    batch.run();
}

#[test]
fn a_chain_of_tests_prints_as_one() {
    let chain = |n| code!(|x: usize| #((0..n).fold(code!(0), |rest, k: usize| code!(if x == k { k } else { rest }))));
    assert_eq!(
        flat(chain(2)),
        "|x: usize| { if x == 1usize { 1usize } else if x == 0usize { 0usize } else { 0usize } }"
    );
    on_a_small_stack(|| {
        let chain =
            code!(|x: usize| #((0..DEEP).fold(x, |rest, k| code!(if x == k { k } else { rest }))));
        assert!(chain.to_fn("f").lines().all(|line| line.len() < 40));
    });
}

#[test]
fn statements_with_lets_print_flat_however_they_were_joined() {
    fn step<'g>(total: Mut<'g, usize>, k: usize) -> Code<'g, ()> {
        code!(let y = k * k; total += y;)
    }
    on_a_small_stack(|| {
        for way in 0..4 {
            let sum = code!(|mut total: usize| {
                #(match way {
                    0 => (0..DEEP).fold(code!(), |earlier, k| code!(#earlier; let y = k * k; total += y;)),
                    1 => (0..DEEP).fold(code!(), |earlier, k| code!(#earlier; #(step(total, k)))),
                    2 => (0..DEEP).fold(code!(), |later, k| code!(let y = k * k; total += y; #later;)),
                    _ => (0..DEEP).map(|k| step(total, k)).collect::<Code<()>>(),
                });
                total
            });
            let source = sum.to_fn("f");
            let lets = source
                .lines()
                .filter(|line| line.starts_with("        let y"));
            assert_eq!(lets.count(), DEEP, "way {way}");
        }
    });
}

#[test]
fn a_long_chain_of_functions_needs_no_stack() {
    on_a_small_stack(|| {
        let chain: Code<fn(u8) -> u8> = letrec(10_000, |rec, key| match key {
            0 => code!(|x: u8| x),
            _ => code!(|x: u8| #(rec.function(key - 1))(x)),
        });
        assert_eq!(chain.to_fn("chain").matches("\n    fn f").count(), 10_001);
    });
}

#[test]
fn very_deep_code_is_dropped() {
    on_a_small_stack(|| {
        let code = arena(|| repeat(200_000, code!(true), |e| code!(!e)));
        assert_eq!(format!("{code:?}"), "<freed code>");
    });
}

#[test]
fn deep_code_compiles() {
    let code = code!(|x: u64| #(repeat(2000, x, |e| code!(x + e))));
    assert_eq!(code.compile().unwrap()(2), 4002);
}
