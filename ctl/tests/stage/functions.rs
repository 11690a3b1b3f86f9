//! What `letrec` generates.

use std::cell::Cell;

use ctl::stage::{Code, Rec, code, genlet, hoist, letrec, reset0, shift0};

use crate::batch::{Batch, flat};

pub fn ackermann(m: u32) -> Code<'static, fn(u64) -> u64> {
    letrec(m, |rec, m| {
        if m == 0 {
            return code!(|n: u64| n + 1);
        }
        let (same, less) = (rec.function(m), rec.function(m - 1));
        code!(|n: u64| if n == 0 { #less(1) } else { #less(#same(n - 1)) })
    })
}

fn count_functions(source: impl ToString) -> usize {
    source.to_string().matches("fn f").count()
}

#[test]
fn each_key_becomes_one_function() {
    assert_eq!(
        flat(ackermann(1)),
        "{ fn f1(n: u64) -> u64 { if n == 0u64 { f2(1u64) } else { f2(f1(n - 1u64)) } } \
         fn f2(n: u64) -> u64 { n + 1u64 } f1 as fn(u64) -> u64 }"
    );
    assert_eq!(ackermann(3).compile().unwrap()(5), 253);
}

#[test]
fn keys_are_defined_once_in_the_order_of_their_first_requests_and_may_borrow() {
    let (text, mut order) = (String::from("abcd"), Vec::new());
    let is_defining = Cell::new(false);
    let _ = letrec::<_, fn()>(&text[..], |rec, key| {
        assert!(!is_defining.replace(true));
        order.push(key);
        let (left, right) = key.split_at(key.len().div_ceil(2));
        let [a, b] = [left, if right.is_empty() { key } else { right }].map(|it| rec.function(it));
        is_defining.set(false);
        code!(|| { #a(); #b() })
    });
    assert_eq!(order, ["abcd", "ab", "cd", "a", "b", "c", "d"]);
}

#[test]
fn a_function_is_printed_once_and_only_if_it_is_used() {
    let add_three = ackermann(1);
    let twice = code!(|n: u64| [n].map(|x| #add_three(#add_three(x)))[0]).to_fn("twice");
    assert_eq!(count_functions(&twice), 2);
    assert!(twice.starts_with("pub fn twice(n: u64) -> u64 {\n    fn f1("));

    let lonely: Code<fn() -> u8> = letrec(0_u8, |rec, key| {
        let _never_spliced = rec.function(1);
        code!(|| key)
    });
    assert_eq!(count_functions(lonely), 1);
    assert_eq!(flat(code!(#({ let _ = lonely; 1 }))), "1i32");
}

#[test]
fn a_closed_hoist_lands_first_in_each_function_that_uses_it() {
    let word = hoist(code!(String::from("ab")));
    let length: Code<fn(usize) -> usize> = letrec(2_u8, |rec, key| match key {
        0 => code!(|n: usize| n + word.len()),
        1 => rec.function(0),
        _ => code!(|n: usize| #(rec.function(1))(word.len() * n)),
    });
    let both = code!(|n: usize| #length(n) + word.len());
    assert_eq!(
        flat(both.to_fn("f")),
        "pub fn f(n: usize) -> usize { \
         fn f1(n: usize) -> usize { let t1 = String::from(\"ab\"); f2(t1.len() * n) } \
         fn f2(t2: usize) -> usize { f3(t2) } \
         fn f3(n: usize) -> usize { let t3 = String::from(\"ab\"); n + t3.len() } \
         let t4 = String::from(\"ab\"); f1(n) + t4.len() }"
    );
}

#[test]
fn functions_nest_insert_and_serve_as_values() {
    type Sum = fn(&[u64]) -> Result<u64, String>;
    fn rest<'r>(rec: &Rec<'r, (), Sum>, xs: Code<'r, &[u64]>) -> Code<'r, Result<u64, String>> {
        code!(#(rec.function(()))(&xs[1..]))
    }
    let sum: Code<Sum> = letrec((), |rec, ()| {
        reset0(|p| {
            let limit = shift0(p, |k| code!(let xs = 100_u64; #(k.throw(xs))));
            let add_two = genlet(p, ackermann(1));
            code!(|xs: &[u64]| match xs.first() {
                None => Ok(0),
                Some(x) if *x > limit => Err(format!("{x} is too large")),
                Some(x) => Ok(#add_two(*x) + #(rest(rec, xs))?),
            })
        })
    });
    let mut batch = Batch::default();
    batch.expect(code!(#sum(&[1, 2])), Ok(7));
    batch.expect(code!(#sum(&[1, 101])), Err("101 is too large".to_owned()));
    let [a0, a1, a2] = [0, 1, 2].map(ackermann);
    batch.expect(code!(let mut f = a0; let x = f(1); f = a1; x + f(1)), 5);
    batch.expect(code!(let mut all = vec![a1]; all.push(a2); all[1](1)), 5);
    batch.expect(code!(size_of_val(&a0)), size_of::<usize>());
    batch.run();
}

#[test]
fn a_function_hides_no_name_and_none_hides_it() {
    fn f2(n: u64) -> u64 {
        n
    }
    let code = code!(|f1: u64| #(ackermann(0))(f2(f1)));
    assert_eq!(
        flat(code.to_fn("f")),
        "pub fn f(f1: u64) -> u64 { fn f3(n: u64) -> u64 { n + 1u64 } f3(f2(f1)) }"
    );
}

#[test]
fn an_open_function_can_be_shown() {
    let mut shown = String::new();
    let _ = letrec::<_, fn()>((), |rec, ()| {
        shown = format!("{:?} {rec:?}", code!(#(rec.function(()))()));
        code!(|| ())
    });
    assert_eq!(shown, "code!(f()) Rec { .. }");
}
