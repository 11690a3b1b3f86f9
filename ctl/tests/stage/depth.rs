//! Building, printing and dropping deep code never overflows a stack, however small.

use std::thread;

use ctl::stage::{Code, arena, code, genlet, hoist, reset0, shift0_with};
use quote::ToTokens;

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

#[test]
fn deep_expressions_print() {
    type Step = fn(Code<'static, u8>) -> Code<'static, u8>;
    on_a_small_stack(|| {
        // Indentation makes the text of some of these quadratic, so they are less deep.
        let shapes: [(usize, Step); 8] = [
            (DEEP, |e| code!(e + 7)),
            (DEEP, |e| code!(7 - e)),
            (DEEP, |e| code!(e.min(7))),
            (1000, |e| code!(u8::max(7, e))),
            (1000, |e| code!(if true { 7 } else { e })),
            (1000, |e| {
                code!(match 7_u8 {
                    _ => e,
                })
            }),
            (1000, |e| code!((|| e)() + 7)),
            (200, |e| code!(vec![e, 7][0])),
        ];
        for (depth, step) in shapes {
            let code = repeat(depth, code!(0), step);
            assert_eq!(code.to_string().matches('7').count(), depth);
            assert_eq!(code!(|| code).to_fn("f").matches('7').count(), depth);
            assert!(!code.to_token_stream().is_empty());
        }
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
