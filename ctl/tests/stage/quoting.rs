//! A quote means what the same Rust means when it is written by hand.

use std::collections::BTreeMap;
use std::ops::Range;
use std::sync::atomic::{AtomicU32, Ordering};

use ctl::stage::{Code, Mut, code, genlet, reset0};
use quote::{ToTokens, quote};

use crate::batch::{Batch, flat};

/// Evaluates each block both directly and as generated code.
macro_rules! agree {
    ($({ $($body:tt)* })*) => {
        let mut batch = Batch::default();
        $(
            #[allow(warnings, clippy::all)]
            let expected = { $($body)* };
            batch.expect(code!($($body)*), expected);
        )*
        batch.run();
    };
}

#[test]
fn patterns_bind_as_they_do_by_hand() {
    agree! {
        { let (a, [b, .., c], &d) = (1, [2, 3, 4, 5], &6); a + b * c - d }
        { let [first, rest @ ..] = [1, 2, 3]; (first, rest) }
        { let std::ops::Range { start, end: mut last } = 2..9; last += start; last }
        { let mut pair = (1, 2); let (ref mut a, ref b) = pair; *a += *b; pair }
        { let (Ok(n) | Err(n)) = "x".parse::<u8>().map_err(|_| 7); n }
        { match (1, Some(2)) { (a, None) | (_, Some(a @ (2 | 3))) => a, (a, Some(b)) => a + b } }
        { let x; if true { x = 1 } else { x = 2 } x }
        { let (mut a, mut b) = (1, 2); (a, b) = (b, a); [a, _] = [a * 10, 0]; (a, b) }
        { let x = 1; let x = x + 1; let y = { let x = x * 10; x }; (x, y) }
        { match 7 { 0 => 'a', n if n < 0 => 'b', -5..=5 => 'c', i32::MAX => 'd', _ => 'e' } }
        { let r#type = 1; let r#gen = 2; let größe = 3; let _hidden = 4; r#type + r#gen + größe + _hidden }
        { 'found: { let Some(n) = [1, 2].get(5) else { break 'found -1 }; *n } }
        { if let Some(a) = Some(1) && a > 0 && let Ok(a) = u8::try_from(a + 1) { a } else { 0 } }
        { match "12" { s if let Ok(n) = s.parse::<i8>() && n > 3 => n, _ => 0 } }
    }
}

#[test]
fn control_flows_as_it_does_by_hand() {
    agree! {
        { let mut n = 0; for i in (0..10).step_by(3) { if i == 3 { continue } n += i } n }
        { let mut v = vec![1, 2, 3]; let mut n = 0; while let Some(x) = v.pop() && x > 1 { n += x } n }
        { let mut n = 1; while n < 100 { n *= 3 } loop { n -= 7; if n % 5 == 0 { break n } } }
        { 'a: loop { 'b: for i in 0.. { if i < 3 { continue 'b } break 'a i * 2 } } }
        { 'a: { 'b: { if true { break 'b } break 'a 3 } 4 } }
        { let f = |x: i32| { if x < 0 { return 0 } x * 2 }; f(-1) + f(4) }
        { let f = |s: &str| -> Option<u8> { Some(s.parse::<u8>().ok()? + 1) }; (f("1"), f("x")) }
        { let mut n = 0; let mut count = || { n += 1; n }; count(); count() }
        { let table: [fn(i8) -> i8; 2] = [|x| x.abs(), |x| x * 2]; table.map(|f| f(-3)) }
        { let trim: fn(&str) -> &str = |s| s.trim(); (trim(" a"), ((|| 1) as fn() -> u8)()) }
        { let add = |a| move |b| a + b; add(1)(2) }
        { let size = if 1 > 2 { 'a' } else if 2 > 3 { 'b' } else { 'c' }; size }
        { ; let x = 1;; x }
        {
            let future = std::pin::pin!(async { let f = async |x: u8| x + 1; f(1).await });
            future.poll(&mut std::task::Context::from_waker(std::task::Waker::noop()))
        }
    }
}

#[test]
fn expressions_mean_what_they_do_by_hand() {
    agree! {
        { (3_000_000_000 as u64, -1 as i8 as u8, 97 as char, (!0) as u16, 2.9 as i32) }
        { let x: i8 = -128; let y = 0xff_u8 & 0b11; (x, y, 1. + 2e3, 1 << 40_u8 >> 38 == 4_u64) }
        { let a = [[0_u8; 2]; 3]; (a[1..].len(), a[..=1][0][1], &a[2][..], ..3, 1.., ..).0 }
        { let r = std::ops::Range { start: 1, ..0..5 }; let (start, end) = (r.end, r.start); std::ops::Range { start, end } }
        { let mut x = 5; let r = &mut x; *r <<= 1; *r %= 7; -x * !x }
        { let t = ((1, 2), 3); t.0.1 + (t.1) * (1 + 1) }
        { <u8 as Default>::default() + <[u8]>::len(&[1]) as u8 + size_of::<u32>() as u8 }
        { (b"a\n", b'x', c"z", r#"raw "{x}""#, '\'', "two
          lines") }
        { [7; 2 * 2].len() + const { 1 + 2 } }
        { let x = 3; let p = &raw const x; unsafe { *p } }
        { #[allow(unused_mut)] let mut x = 1; x }
        { let s = String::from("a b"); let first = s.split(' ').next().unwrap(); first.to_uppercase() }
        { let total: u64 = ["1", "2"].iter().map(|s| s.parse::<u64>().unwrap()).sum(); total }
        { let boxed: Box<dyn Fn(u8) -> u8> = Box::new(|x| x + 1); boxed(1) }
        { let n = 2; std::thread::spawn(move || n * 2).join().unwrap() }
        { let v = vec![1]; let w: &[i32] = &v; drop(Some(1)); (w.len(), None::<u8>) }
    }
}

#[test]
fn macros_take_quoted_expressions() {
    agree! {
        { let (x, n) = (7, 2); vec![x; n] }
        { let x = 1; vec![vec![x, x + 1], vec![]] }
        { let (x, w) = (1.5, 6); format!("{{x}} {0:w$} {y} {}", x, w = w, y = x * 2.0) }
        { let x = Some(3); (matches!(x, Some(n) if n > 2), matches!(x, None | Some(1..=2),)) }
        { let x = 2; assert!(x > 1, "{}", x); assert_eq!("{x}", "{x}"); debug_assert_ne!(x, 0); x }
        { let mut s = String::new(); std::fmt::Write::write_fmt(&mut s, format_args!("{}", 1)).unwrap(); s }
        { (concat!("a", 1), stringify!(x), cfg!(any())) }
        { let x: u8 = if true { 1 } else { unreachable!("no {}", 1) }; x }
    }
}

#[test]
fn a_splice_keeps_its_precedence() {
    let sum: Code<i32> = code!(1 + 2);
    let mut batch = Batch::default();
    batch.expect(code!(#sum * 3), 9);
    batch.expect(code!(10 - #sum), 7);
    batch.expect(code!(-#sum), -3);
    batch.expect(code!(#sum.pow(2) as u8), 9);
    batch.expect(code!(vec![#sum * 3]), vec![9]);
    batch.expect(code!(#(code!(1 as u8)) < 2), true);
    batch.expect(code!(#(code!(|x: u8| x + 1))(2)), 3);
    batch.expect(code!(#(code!(0..3)).len()), 3);
    batch.expect(code!(#(code!(if true { 1 } else { 2 })) - 1), 0);
    batch.expect(code!(#(code!(match 1 { n => [n] }))[0]), 1);
    batch.expect(code!(#(code!(1 < 2)) == #(code!(2 < 1))), false);
    let range = code!(std::ops::Range { start: 0, end: 2 });
    batch.expect(code!(if #range == (0..2) { 1 } else { 0 }), 1);
    let either = code!(true || false);
    batch.expect(code!(let true = #either else { panic!() }; 1), 1);
    batch.expect(code!(if let 1 = 2 && #either { 1 } else { 0 }), 0);
    let choice = code!(match 1 {
        n => Some(n),
    });
    batch.expect(code!(let Some(n) = #choice else { panic!() }; n), 1);
    batch.expect(code!(let mut n = 0; for i in #range { n += i + 1 } n), 3);
    batch.expect(code!(match 1 { _ => #(code!({ 3 })) - 1 }), 2);
    batch.expect(code!(#(code!(unsafe { [1] }))[0]; *#(code!(&2)) * 2), 4);
    batch.expect(
        code!('a: { break 'a #(code!('b: loop { break 'b 1 })) + 1 }),
        2,
    );
    batch.expect(code!(loop { break #(code!('b: loop { break 'b 1 })) }), 1);
    let field = code!((|| 4,).0);
    batch.expect(code!(#field()), 4);
    batch.run();
}

#[test]
fn tokens_keep_their_precedence_beside_other_tokens() {
    let sum: Code<i32> = code!(1 + 2);
    let product = code!(#sum * 3).into_token_stream();
    assert_eq!(product.to_string(), "((1i32 + 2i32) * 3i32)");
    assert_eq!(quote!(#sum * 3).to_string(), "(1i32 + 2i32) * 3");
    let (negative, call): (Code<i32>, Code<i32>) = (code!(-2), code!(i32::abs(1)));
    assert_eq!(
        quote!(#negative.pow(#call)).to_string(),
        "(- 2i32) . pow (i32 :: abs (1i32))"
    );
}

#[test]
fn a_macro_fragment_keeps_its_precedence() {
    macro_rules! triple {
        ($quoted:expr, $spliced:expr, $ty:ty, $pattern:pat) => {
            code!(matches!($quoted * 3 + #$spliced as $ty, $pattern))
        };
    }
    macro_rules! constants {
        ($n:expr) => {
            code!(([true; $n * 2], const { $n * 2 }))
        };
    }
    assert_eq!(
        flat(constants!(1 + 2)),
        "([true; (1 + 2) * 2], const { (1 + 2) * 2 })"
    );
    let code = triple!(1 + 2, 2_u8 + 2, i32, 12 | 13);
    assert_eq!(
        code.to_string(),
        "matches!((1i32 + 2i32) * 3i32 + 4u8 as i32, 12 | 13)"
    );
}

#[test]
fn printing_adds_no_needless_brackets() {
    let (product, unit): (Code<i32>, Code<()>) = (code!(2 * 3), code!(()));
    assert_eq!(code!((#product) + 1).to_string(), "2i32 * 3i32 + 1i32");
    assert_eq!(code!(Some(#product)).to_string(), "Some(2i32 * 3i32)");
    let twice = code!(println!(); println!());
    let body = code!(|n: u8| for _ in 0..n { #unit; #twice; #(code!(let m = n; drop(m))) });
    assert_eq!(
        flat(body),
        "|n: u8| { for _ in 0u8..n { println!(); println!(); let m = n; drop(m) } }"
    );
}

#[test]
fn a_spliced_statement_drops_its_variables_where_it_ends() {
    let mut batch = Batch::default();
    let code = code!(
        let cell = std::cell::RefCell::new(1);
        #(code!(let mut guard = cell.borrow_mut(); *guard += 1));
        cell.take()
    );
    batch.expect(code, 2);
    batch.expect(
        code!(let mut r: [u8; 2] = [1, 2]; #(code!({ r })).reverse(); r),
        [1, 2],
    );
    batch.run();
}

#[test]
fn a_spliced_statement_drops_its_value_last() {
    // Each `BufWriter` adds its text to the pipe as it is dropped.
    type Note = std::io::BufWriter<std::io::PipeWriter>;
    fn note<'g>(log: Code<'g, std::io::PipeWriter>, text: &'static str) -> Code<'g, Note> {
        code!(
            let mut note = std::io::BufWriter::new(log.try_clone().unwrap());
            std::io::Write::write_all(&mut note, text.as_bytes()).unwrap();
            note
        )
    }
    let mut batch = Batch::default();
    for way in 0..4 {
        let code = code!(
            let pipe = std::io::pipe().unwrap();
            let log: std::io::PipeWriter = pipe.1;
            #({
                let [a, b, c] = ["a", "b", "c"].map(|text| note(log, text));
                let statement = match way {
                    0 => code!(let _a = a; b),
                    1 => reset0(|p| { let _ = genlet(p, a); b }),
                    2 => code!({ (|_, b| b)(&a, b) }),
                    _ => code!(drop(a); b),
                };
                code!(let _c = c; #statement;)
            });
            drop(log);
            std::io::read_to_string(pipe.0).unwrap()
        );
        batch.expect(code, "abc".to_owned());
    }
    batch.run();
}

#[test]
fn a_type_that_was_only_inferred_is_kept() {
    let byte: Code<u8> = code!(200);
    let default: Code<u8> = code!(Default::default());
    let parsed: Code<u8> = code!("200".parse().unwrap());
    let nothing: Code<Option<u8>> = code!(None);
    let empty: Code<Vec<u8>> = code!(vec![]);
    let map: Code<BTreeMap<u8, u8>> = code!([(1, 2)].into_iter().collect());
    let local: Code<u8> = code!(let x = Default::default(); x);
    let identity: Code<fn(u8) -> u8> = code!(|x| x);

    let mut batch = Batch::default();
    for code in [byte, default, parsed, local, code!(#identity(1))] {
        batch.expect(code!(size_of_val(&#code)), 1);
    }
    batch.expect(code!(#byte.wrapping_add(100)), 44);
    batch.expect(code!(#default.count_zeros()), 8);
    batch.expect(code!(size_of_val(&#nothing)), 2);
    batch.expect(code!(#empty.len() + #map.len()), 1);
    batch.run();
    assert_eq!(
        flat(code!(let x = #parsed; x)),
        r#"{ let x: u8 = "200".parse().unwrap(); x }"#
    );
}

#[test]
fn labelled_jumps_cross_splices() {
    fn when<'g>(condition: Code<'g, bool>, then: Code<'g, ()>) -> Code<'g, ()> {
        code!('outer: { if !#condition { break 'outer } #then })
    }
    let mut batch = Batch::default();
    let search = code!(
        let mut seen = 0;
        'outer: for i in 0..10 {
            for j in 0..10 {
                #(when(code!(j > i), code!(continue 'outer)));
                #(when(code!(i == 3), code!(break 'outer)));
                seen += 1;
            }
        }
        seen
    );
    batch.expect(search, 6);
    batch.expect(code!('a: loop { #(code!(break 'a 5_u8)) }), 5);
    batch.expect(
        code!('a: { #(when(code!(true), code!(break 'a "early"))); "late" }),
        "early",
    );
    batch.run();
}

#[test]
fn splices_see_variables_with_their_types() {
    fn bump<'g>(counter: Mut<'g, u64>) -> Code<'g, ()> {
        code!(counter += 1)
    }
    fn twice<'g>(x: Code<'g, u64>) -> Code<'g, u64> {
        code!(x * 2)
    }
    let index = 1;
    let mut batch = Batch::default();
    batch.expect(code!(let mut n = 0; #(bump(n)); #(bump(n)); n), 2);
    batch.expect(code!(let s = "abc"; #(code!(s.len()))), 3);
    batch.expect(code!(let x = 3; let y = #(twice(x)); y.pow(2)), 36);
    batch.expect(code!(let a = [4, 5]; a[#index] + a[index]), 10);
    batch.expect(
        code!(let mut v = vec![1]; #(code!(v.push(2))); v),
        vec![1, 2],
    );
    let terms: Vec<Code<u8>> = vec![code!(1), code!(2)];
    batch.expect(
        terms.iter().fold(code!(0), |sum, term| code!(sum + term)),
        3,
    );
    batch.run();
}

#[test]
fn splices_run_once_from_left_to_right() {
    let mut order = Vec::new();
    let mut note = |n: u8| {
        order.push(n);
        n
    };
    let _ = code!(
        let a = #(note(1));
        for i in 0..#(note(2)) {
            let _ = #(code!(i + a + #(note(3))));
        }
        vec![#(note(4)); 2]
    );
    assert_eq!(order, [1, 2, 3, 4]);
}

#[test]
fn items_are_generated_as_written() {
    static CALLS: AtomicU32 = AtomicU32::new(0);
    const NAMES: Vec<String> = Vec::new();
    struct Wrapper(Range<u32>);
    fn end_of(wrapper: Wrapper) -> u32 {
        wrapper.0.end
    }
    macro_rules! sum {
        ($first:literal $(, $key:expr => $value:expr)*) => { $first $(+ $key * $value)* };
    }
    let code = code!(|x: u32| {
        CALLS.fetch_add(end_of(Wrapper(0..x)), Ordering::Relaxed);
        sum!(1, x => NAMES.len() as u32)
    });
    assert_eq!(
        flat(code),
        "|x: u32| { CALLS.fetch_add(end_of(Wrapper(0u32..x)), Ordering::Relaxed); \
         sum!(1, x => NAMES.len() as u32) }"
    );
    assert_eq!(CALLS.load(Ordering::Relaxed), 0);
}

#[test]
fn open_code_shows_its_variables() {
    let mut shown = String::new();
    let _ = code!(|mut x: u8| #({
        shown = format!("{:?} {x:?}", code!(x + 1));
        x
    }));
    assert_eq!(shown, "code!(x + 1u8) Mut(code!(x))");
}

#[test]
fn a_macro_takes_a_splice_for_neither_a_format_string_nor_a_named_argument() {
    macro_rules! message {
        ($format:literal) => {
            format!($format)
        };
        ($text:expr) => {
            String::from($text)
        };
    }
    let text = "{secret}";
    assert_eq!(
        code!(message!(#text)).to_string(),
        r#"message!(("{secret}"))"#
    );
    assert_eq!(code!(message!("plain")).to_string(), r#"message!("plain")"#);
    let mut batch = Batch::default();
    let assigned = code!(let mut x: u8 = 0; (format!("{:?}", #(code!(x = 1))), x));
    batch.expect(assigned, ("()".to_owned(), 1));
    batch.run();
}
