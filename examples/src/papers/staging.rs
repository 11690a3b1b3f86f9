//! Oishi, *Design and Implementation of a Type System for a Code Generation Language with Safe
//! Code Motion*.
//!
//! A program moves a `let` outwards by shifting to the place where it belongs. The types refuse
//! any move that would take a variable out of its scope: those of sections 2.4 and 5.1 are in
//! `ctl/tests/ui/stage`, each with rustc's error.

use std::collections::HashMap;
use std::fmt::Debug;

use ctl::multi;
use ctl::stage::{Code, Point, Signature, code, genlet, reset0, shift0, shift0_with};

use super::{Outcome, programs};

programs! {
    in "staging.rs":
    Staging "2.1.1" power_of_five => "|x: i64| x * (x * (x * (x * (x * 1i64))))",
    Staging "2.1.1" power_compiled => "243",
    Staging "2.2" let_above_a_sum => "{ let x = 5i32; 3i32 + x }\n8",
    Staging "2.3" let_above_one_loop => "\
        { for i in 3usize..=7usize { let z = i * i; for j in 1usize..=9usize { a[i][j] = z; } } }\n\
        ([0, 0, 0, 9, 16, 25, 36, 49], 45)",
    Staging "2.3" let_above_two_loops => "\
        { let z = n * 7usize; for i in 3usize..=7usize { for j in 1usize..=9usize { a[i][j] = z; } } }\n\
        ([0, 0, 0, 42, 42, 42, 42, 42], 45)",
    Staging "2.3" lets_at_both_points => "\
        { let t1 = n * 7usize; for i in 3usize..=7usize { let t2 = i * i; \
        for j in 1usize..=9usize { a[i][j] = t2 + t1; } } }\n\
        ([0, 0, 0, 51, 58, 67, 78, 91], 45)",
    Staging "2.3" memoised_gibonacci => "(12586269025, 28143753123) from 49 additions",
    Staging "2.3" check_above_a_loop => "\
        { if parts == 0u32 { None } else { let mut sum = 0u32; \
        for x in xs { sum += x / parts; } Some(sum) } }\n\
        (Some(6), None)",
    Staging "5.1.1" seven_one_level_out => "{ let x1 = 1i32; let y = 7i32; let x2 = 2i32; y }\n7",
    Staging "5.1.1" x1_one_level_out => "{ let x1 = 1i32; let y = x1; let x2 = 2i32; y }\n1",
    Staging "5.1.2" seven_two_levels_out => "{ let y = 7i32; let x1 = 1i32; let x2 = 2i32; y }\n7",
    Staging "7.1" swapped_contexts => "20i32 + (10i32 + 1i32)",
}

/// What `call` makes of the compiled `function`.
fn result<F: Signature, T: Debug>(function: Code<'static, F>, call: impl FnOnce(F) -> T) -> String {
    match function.compile() {
        Ok(compiled) => format!("{:?}", call(compiled)),
        Err(error) => error.to_string(),
    }
}

/// The body of `function` on one line, and then its result. To move a `let` changes no result, so
/// only the code shows where it has landed.
fn run<F: Signature, T: Debug>(function: Code<'static, F>, call: impl FnOnce(F) -> T) -> Outcome {
    let source = function.to_fn("generated");
    let body = source.split_whitespace().skip_while(|&word| word != "{");
    let body = Vec::from_iter(body).join(" ");
    Outcome::text(format!("{body}\n{}", result(function, call)))
}

/// The recursion on `n` happens now, and leaves only multiplications for later.
fn power<'g>(n: u32, x: Code<'g, i64>) -> Code<'g, i64> {
    match n {
        0 => code!(1),
        _ => code!(x * #(power(n - 1, x))),
    }
}

fn power_of_five() -> Outcome {
    Outcome::text(code!(|x: i64| #(power(5, x))))
}

fn power_compiled() -> Outcome {
    Outcome::text(result(code!(|x: i64| #(power(5, x))), |fifth| fifth(3)))
}

/// `reset0 (3 + shift0 k -> let x = 5 in throw k x)`. The `let` ends up around the sum.
fn let_above_a_sum() -> Outcome {
    let sum = reset0(|p| code!(3 + #(shift0(p, |k| code!(let x = 5; #(k.throw(x)))))));
    run(code!(|| sum), |sum| sum())
}

type Table = [[usize; 10]; 8];

/// Runs `fill` on an empty table with `n = 6`. Gives the last column, and how many cells are set.
fn fill_table(fill: Code<'static, fn(&mut Table, usize)>) -> Outcome {
    run(fill, |fill| {
        let mut table = Table::default();
        fill(&mut table, 6);
        let cells_set = table.iter().flatten().filter(|&&cell| cell != 0).count();
        (table.map(|row| row[9]), cells_set)
    })
}

/// `i * i` depends on the outer loop, so its point is between the two.
fn let_above_one_loop() -> Outcome {
    fill_table(code!(|a: &mut Table, _n: usize| for i in 3..=7 {
        #(reset0(|inner| code!(for j in 1..=9 {
            a[i][j] = #(shift0(inner, move |k| code!(let z = i * i; #(k.throw(z)))));
        })))
    }))
}

/// The thesis shifts twice to pass the inner point. Here points have names, so one shift does it.
fn let_above_two_loops() -> Outcome {
    fill_table(
        code!(|a: &mut Table, n: usize| #(reset0(|outer| code!(for i in 3..=7 {
            #(reset0(|_inner| code!(for j in 1..=9 {
                a[i][j] = #(shift0(outer, move |k| code!(let z = n * 7; #(k.throw(z)))));
            })))
        })))),
    )
}

/// `genlet` is that shift, ready made.
fn lets_at_both_points() -> Outcome {
    fill_table(
        code!(|a: &mut Table, n: usize| #(reset0(|outer| code!(for i in 3..=7 {
            #(reset0(|inner| code!(for j in 1..=9 {
                a[i][j] = #(genlet(inner, code!(i * i))) + #(genlet(outer, code!(n * 7)));
            })))
        })))),
    )
}

/// The `n`-th term of a Fibonacci sequence, whose first two terms are in `known`.
///
/// To remember the code of a term would save time now, but still print it again at each
/// use. To remember its variable makes the generated code linear too.
fn gibonacci<'p>(
    at: impl Point<'p>,
    known: &mut HashMap<u32, Code<'p, u64>>,
    n: u32,
) -> Code<'p, u64> {
    if let Some(&term) = known.get(&n) {
        return term;
    }
    let (a, b) = (gibonacci(at, known, n - 2), gibonacci(at, known, n - 1));
    *known.entry(n).or_insert(genlet(at, code!(a + b)))
}

/// Not in the thesis. The 50th Fibonacci and Lucas numbers, from 49 additions.
fn memoised_gibonacci() -> Outcome {
    let fiftieth = code!(|x: u64, y: u64| #(reset0(|p| {
        gibonacci(p, &mut HashMap::from([(0, x), (1, y)]), 50)
    })));
    let terms = result(fiftieth, |term| (term(0, 1), term(2, 1)));
    let source = fiftieth.to_fn("generated");
    let additions = source.matches('+').count();
    Outcome::text(format!("{terms} from {additions} additions")).with_code(source)
}

/// Not in the thesis. A handler can insert any code: here, the test that a division needs.
fn check_above_a_loop() -> Outcome {
    let sum_of_shares = code!(|xs: &[u32], parts: u32| #(reset0(|p| code!(
        let mut sum = 0;
        for x in xs {
            sum += x / #(shift0_with(p, parts, |k, divisor| {
                code!(if divisor == 0 { None } else { #(k.throw(divisor)) })
            }));
        }
        Some(sum)
    ))));
    run(sum_of_shares, |sum| {
        (sum(&[3, 6, 9], 3), sum(&[3, 6, 9], 0))
    })
}

/// The inserted `let y` lands between `x1` and `x2`.
fn seven_one_level_out() -> Outcome {
    let y = reset0(|_| {
        code!(let x1 = 1; #(reset0(|p| code!(let x2 = 2; #(
            shift0(p, |k| code!(let y = 7; #(k.throw(y))))
        )))))
    });
    run(code!(|| y), |y| y())
}

/// So it may use `x1`, though not `x2`.
fn x1_one_level_out() -> Outcome {
    let y = reset0(|_| {
        code!(let x1 = 1; #(reset0(|p| code!(let x2 = 2; #(
            shift0(p, move |k| code!(let y = x1; #(k.throw(y))))
        )))))
    });
    run(code!(|| y), |y| y())
}

/// At the outer point it may use neither.
fn seven_two_levels_out() -> Outcome {
    let y = reset0(|p| {
        code!(let x1 = 1; #(reset0(|_| code!(let x2 = 2; #(
            shift0(p, |k| code!(let y = 7; #(k.throw(y))))
        )))))
    });
    run(code!(|| y), |y| y())
}

/// Two shifts take `20 + _` and `10 + _`, and put them back the other way round.
///
/// That could move a variable out of its binder, so the types of `stage` forbid it. With closed
/// code there is nothing to move, and `multi` serves.
fn swapped_contexts() -> Outcome {
    let p = multi::Prompt::<Code<'static, i32>>::new();
    let swap = move || -> Code<'static, i32> {
        multi::shift0(p, move |k1| {
            multi::shift0(p, move |k2| k1.resume(k2.resume(code!(1))))
        })
    };
    let inner = move || code!(20 + #(swap()));
    Outcome::text(p.reset(move || code!(10 + #(p.reset(inner)))))
}
