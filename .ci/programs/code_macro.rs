//! `code!`, with splices, binders, let-insertion, recursive functions and run-time compilation.

#![deny(clippy::pedantic, unused_qualifications, unused_results)]

use ctl::stage::{Code, Param, code, genlet, genlet_mut, letrec, reset0};

fn power(n: u32, x: Code<'_, i64>) -> Code<'_, i64> {
    if n == 0 {
        code!(1)
    } else {
        code!(#x * #(power(n - 1, x)))
    }
}

fn if_positive<'g>(
    n: Code<'g, u32>,
    body: impl for<'b> FnOnce(Param<'b, 'g, u32>) -> Code<'b, ()>,
) -> Code<'g, ()> {
    code!('each: while let Some(i) = Some(n).filter(|n| *n > 0) {
        #(body(i.into()));
        break 'each;
    })
}

fn main() {
    // `char` would compare with a second type, if `ctl` brought in the `proc_macro` crate.
    assert_eq!(Vec::<char>::new(), []);

    let fifth = code!(|x: i64| #(power(5, x)));
    assert_eq!(fifth.compile().unwrap()(3), 243);

    let fill = code!(|a: &mut [usize], n: usize| #(reset0(|outer| code!(for i in 0..n {
        a[i] = i + #(genlet(outer, code!(n * 7)));
    }))));
    let text = fill.to_fn("fill");
    assert!(text.find("* 7").unwrap() < text.find("for ").unwrap());
    let mut cells = [0; 3];
    fill.compile().unwrap()(&mut cells, 3);
    assert_eq!(cells, [21, 22, 23]);

    let is_even = letrec::<_, fn(u32) -> bool>(
        true,
        |rec, of_zero| code!(|n: u32| if n == 0 { of_zero } else { #(rec.function(!of_zero))(n - 1) }),
    );
    let fallback: Result<u32, String> = Ok(0);
    let sum = code!(|n: u32| #(reset0(|p| {
        let total = genlet_mut(p, code!(0_u32));
        let weights: Code<'_, Vec<u32>> = (1..3_u32).map(|k| code!(k * n)).collect();
        let add = |k: usize| if_positive(n, |_| code!(total += weights[k]));
        let steps: Code<'_, ()> = (0..2).map(add).collect();
        code!(#steps; match total {
            0 => fallback,
            _ if #is_even(total) => Ok(total),
            _ => Err(format!("{total} is odd")),
        })
    })));
    let results = [0, 1, 2].map(sum.compile().unwrap());
    assert_eq!(results, [Ok(0), Err("3 is odd".to_owned()), Ok(6)]);
}
