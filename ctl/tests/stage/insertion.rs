//! Where `genlet`, `hoist` and `shift0` put code.

use std::cell::RefCell;

use ctl::stage::{Code, Mut, code, genlet, hoist, reset0, shift0, shift0_with};

use crate::batch::{Batch, flat, panic_message};

#[test]
fn each_let_lands_at_its_own_point() {
    let fill = code!(|a: &mut [i64], n: usize| #(reset0(|outer| code!(for i in 0..n {
        #(reset0(|inner| code!(for j in 0..n {
            a[#(genlet(inner, code!(i * n))) + j] = #(genlet(outer, code!(n as i64 * 7)));
        })))
    }))));
    assert_eq!(
        flat(fill.to_fn("fill")),
        "pub fn fill(a: &mut [i64], n: usize) { let t1 = n as i64 * 7i64; \
         for i in 0usize..n { let t2 = i * n; for j in 0usize..n { a[t2 + j] = t1; } } }"
    );
    let mut cells = [0; 5];
    fill.compile().unwrap()(&mut cells, 2);
    assert_eq!(cells, [14, 14, 14, 14, 0]);
}

#[test]
fn a_let_stays_inside_the_branch_of_its_point() {
    let code =
        code!(|a: i32, b: i32| if b != 0 { #(reset0(|p| genlet(p, code!(a / b)))) } else { 0 });
    assert_eq!(
        flat(code.to_fn("f")),
        "pub fn f(a: i32, b: i32) -> i32 { if b != 0i32 { let t1 = a / b; t1 } else { 0i32 } }"
    );
    let divide = code.compile().unwrap();
    assert_eq!((divide(6, 0), divide(6, 2)), (0, 3));
}

#[test]
fn thirty_squarings_make_thirty_lets_with_each_effect_once() {
    fn square<'g>(calls: Mut<'g, u32>, x: Code<'g, u64>) -> Code<'g, u64> {
        code!(calls += 1; x * x % 1_000_003)
    }
    let by_genlet = code!(let mut calls: u32 = 0; let value = #(reset0(|p| {
        (0..30).fold(code!(3), |x, _| genlet(p, square(calls, x)))
    })); (value, calls));
    let by_hoist = code!(let mut calls: u32 = 0; let value = #(
        (0..30).fold(code!(3), |x, _| hoist(square(calls, x)))
    ); (value, calls));

    let mut batch = Batch::default();
    for code in [by_genlet, by_hoist] {
        assert_eq!(code.to_string().matches("let t").count(), 30);
        batch.expect(code, ((0..30).fold(3, |x, _| x * x % 1_000_003), 30));
    }
    batch.run();
}

#[test]
fn lets_and_shifts_stand_in_the_order_of_their_insertion() {
    let code = reset0(|p| {
        let a = genlet(p, code!(1));
        let b = shift0_with(p, a, |k, a| code!(for b in 0..a { #(k.throw(b)) }));
        let c = genlet(p, code!(a + b));
        let _unused = genlet(p, code!(println!()));
        let d = shift0_with(p, c, |k, c| code!(if c > 0 { #(k.throw(c)) }));
        code!(drop(d))
    });
    assert_eq!(
        flat(code),
        "{ let t1 = 1i32; for b in 0i32..t1 { let t2 = t1 + b; let _t1 = println!(); \
         if t2 > 0i32 { drop(t2) } } }"
    );
}

#[test]
fn a_handler_builds_from_a_variable_and_throws_in_its_scope() {
    let code = code!(|x: i32| #(reset0(|p| {
        let y = shift0(p, move |k| code!(let y = x + 1; #(k.throw(code!(x * y)))));
        code!(y - x)
    })));
    assert_eq!(flat(code), "|x: i32| { let y = x + 1i32; x * y - x }");
}

#[test]
fn a_shift_crosses_inner_points_and_their_lets() {
    let code = reset0(|outer| {
        code!(for i in 0..3 {
            #(reset0(|inner| {
                let before = genlet(inner, code!(i + 1));
                let i = shift0(outer, |k| code!(let i = 5; #(k.throw(i))));
                code!(drop(#(genlet(inner, code!(before * i)))))
            }))
        })
    });
    assert_eq!(
        flat(code),
        "{ let i = 5i32; for i_1 in 0i32..3i32 { let t1 = i_1 + 1i32; let t2 = t1 * i; drop(t2) } }"
    );
}

#[test]
fn a_handler_inserts_at_a_point_further_out() {
    let code = reset0(|outer| {
        code!(1 + #(reset0(|inner| {
            shift0(inner, move |k| code!(2 * #(k.throw(genlet(outer, code!(3))))))
        })))
    });
    assert_eq!(flat(code), "{ let t1 = 3i32; 1i32 + 2i32 * t1 }");
}

#[test]
fn a_continuation_that_is_not_thrown_to_is_discarded() {
    let log = RefCell::new(Vec::<&str>::new());
    let code = reset0(|p| {
        let _borrow = log.borrow_mut();
        let _ = genlet(p, code!(1));
        shift0(p, |k| {
            drop(k);
            log.borrow_mut().push("handler");
            code!(2)
        })
    });
    assert_eq!(flat(code), "{ let _t1 = 1i32; 2i32 }");
    assert_eq!(log.into_inner(), ["handler"]);
}

#[test]
fn a_panic_after_a_throw_reaches_the_caller() {
    let generate = || {
        reset0::<()>(|p| {
            let _ = shift0(p, |k| k.throw(code!(1)));
            panic!("late")
        })
    };
    assert_eq!(panic_message(generate), "late");
}

#[test]
fn a_hoisted_let_lands_under_the_innermost_binder_that_it_uses() {
    fn add<'g>(a: Code<'g, u8>, b: Code<'g, u8>) -> Code<'g, u8> {
        hoist(code!(a + b))
    }
    let code = code!(|n: u8| for i in 0..n {
        for j in 0..n {
            drop((#(add(j, add(i, add(n, hoist(code!(1)))))), j));
        }
    });
    assert_eq!(
        flat(code),
        "{ let t1 = 1u8; |n: u8| { let t2 = n + t1; for i in 0u8..n { let t3 = i + t2; \
         for j in 0u8..n { let t4 = j + t3; drop((t4, j)); } } } }"
    );
}

#[test]
fn a_hoisted_let_lands_under_every_kind_of_binder() {
    fn twice<'g>(x: Code<'g, i32>) -> Code<'g, i32> {
        let next = hoist(code!(x + 1));
        code!(next * next)
    }
    let mut batch = Batch::default();
    for code in [
        code!(let x = 2; #(twice(x))),
        code!(let Some(x) = Some(2) else { panic!() }; #(twice(x))),
        code!(match Some(2) { Some(x) => #(twice(x)), None => 0 }),
        code!(match 2 { x if #(twice(x)) == 9 => 9, _ => 0 }),
        code!(if let Some(x) = Some(2) && #(twice(x)) == 9 { 9 } else { 0 }),
        code!(if let Some(x) = Some(2) && let y = #(twice(x)) { y } else { 0 }),
        code!('a: { while let Some(x) = Some(2) { break 'a #(twice(x)) } 0 }),
        code!(Some(2).map_or(0, |x| #(twice(x)))),
        code!(9 * i32::from(matches!(2, x if #(twice(x)) == 9))),
        reset0(|p| twice(genlet(p, code!(2)))),
        code!('a: { let _: i32 = #(twice(code!(if true { break 'a 9 } else { 0 }))); 0 }),
    ] {
        assert_eq!(code.to_string().matches("+ 1i32").count(), 1, "{code}");
        batch.expect(code, 9);
    }
    batch.run();
}

#[test]
fn a_hoisted_let_is_made_for_each_copy_of_its_binder_and_not_without_a_use() {
    let inner = code!(let x = 1; #({ let _ = hoist(code!(x - 1)); hoist(code!(x + 1)) }));
    assert_eq!(
        flat(code!([#inner, #inner])),
        "[ { let x = 1i32; let t1 = x + 1i32; t1 }, { let x = 1i32; let t2 = x + 1i32; t2 }, ]"
    );
}

#[test]
fn a_splice_can_give_up_under_a_binder() {
    let outcome = ctl::reset(|fail| {
        Ok(code!(|x: u8| #(reset0(|p| -> Code<u8> {
            let _ = genlet(p, x);
            ctl::abort(fail, Err("no"))
        })))
        .to_string())
    });
    assert_eq!(outcome, Err("no"));
}
