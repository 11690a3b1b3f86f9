//! Generated functions are built, loaded and called.

use std::alloc::{GlobalAlloc, Layout, System};
use std::panic::catch_unwind;
use std::thread;

use ctl::stage::{Code, Signature, code, hoist};

use crate::batch::{flat, panic_message};

/// Moves each block off the address that the system gave, so that no other allocator can free it.
struct Offset;

#[global_allocator]
static ALLOCATOR: Offset = Offset;

impl Offset {
    fn widen(layout: Layout) -> (Layout, usize) {
        Layout::new::<u64>().extend(layout).unwrap()
    }
}

// SAFETY: each block lies inside one of the system's, at an aligned offset that its layout decides.
unsafe impl GlobalAlloc for Offset {
    unsafe fn alloc(&self, layout: Layout) -> *mut u8 {
        let (wide, offset) = Self::widen(layout);
        // SAFETY: the layout is not empty.
        let block = unsafe { System.alloc(wide) };
        block.wrapping_add(if block.is_null() { 0 } else { offset })
    }

    unsafe fn dealloc(&self, block: *mut u8, layout: Layout) {
        let (wide, offset) = Self::widen(layout);
        // SAFETY: this undoes `alloc`.
        unsafe { System.dealloc(block.sub(offset), wide) }
    }
}

#[test]
fn functions_take_from_none_to_five_arguments() {
    assert_eq!(code!(|| 'λ').compile().unwrap()(), 'λ');

    let five = code!(
        |a: u128, b: &str, c: &mut [f32], d: (bool, Option<[i8; 2]>), e: &(u8,)| {
            c[1] = b.len() as f32;
            (a + u128::from(e.0), d.1.filter(|_| d.0))
        }
    );
    let mut floats = [0.0; 2];
    let result =
        five.compile().unwrap()(1 << 100, "four", &mut floats, (true, Some([1, -1])), &(2,));
    assert_eq!(
        (result, floats),
        (((1 << 100) + 2, Some([1, -1])), [0.0, 4.0])
    );
}

#[test]
fn a_result_crosses_both_ways() {
    let code = code!(|text: &Result<String, u8>| match text {
        Ok(text) => text.parse::<u8>().map_err(|error| error.to_string()),
        Err(n) => Ok(*n),
    });
    let parse = code.compile().unwrap();
    assert_eq!([parse(&Ok("7".to_owned())), parse(&Err(8))], [Ok(7), Ok(8)]);
    assert_eq!(
        parse(&Ok("x".to_owned())).unwrap_err(),
        "invalid digit found in string"
    );
}

#[test]
fn owned_values_cross_under_a_custom_allocator() {
    let code = code!(|mut word: String, words: &mut Vec<String>| {
        word.push_str(&"!".repeat(100));
        words.remove(0);
        words.extend(vec![word; 20]);
        vec![0_u64; 1000]
    });
    let mut words = vec!["old".to_owned()];
    let mut zeros = code.compile().unwrap()("new".to_owned(), &mut words);
    zeros.push(0);
    assert_eq!(zeros, [0; 1001]);
    assert_eq!(words, vec![format!("new{}", "!".repeat(100)); 20]);
}

#[test]
fn the_host_catches_a_panic_with_its_payload() {
    let code = code!(|xs: &[u8], i: usize| match i {
        100 => panic!("plain"),
        101 => std::panic::panic_any(7_u8),
        _ => xs[i],
    });
    let get = code.compile().unwrap();
    assert_eq!(
        panic_message(|| get(&[1], 5)),
        "index out of bounds: the len is 1 but the index is 5"
    );
    assert_eq!(panic_message(|| ctl::reset(|_| get(&[], 100))), "plain");
    let payload = catch_unwind(|| get(&[], 101)).unwrap_err();
    assert_eq!(payload.downcast_ref(), Some(&7_u8));
    assert_eq!((get(&[9], 0), thread::panicking()), (9, false));
}

#[test]
fn code_that_is_no_closure_becomes_a_function_too() {
    let double: Code<fn(u8) -> u8> = code!(|x| x * 2);
    let square = code!(|x: u8| x * x);
    let chosen = code!(if 1 < 2 { double } else { square });
    assert_eq!(chosen.compile().unwrap()(5), 10);
    let missing: Code<fn(&str) -> u8> = code!(todo!());
    assert_eq!(
        flat(missing.to_fn("f")),
        "pub fn f(_: &str) -> u8 { todo!() }"
    );
}

#[test]
fn a_closed_hoist_runs_first_on_each_call() {
    let code = code!(|n: usize| for _ in 0..n { drop(#(hoist(code!(String::new()))).len()) });
    assert_eq!(
        flat(code.to_fn("f")),
        "pub fn f(n: usize) { let t1 = String::new(); for _ in 0usize..n { drop(t1.len()) } }"
    );
}

#[test]
fn a_function_needs_an_identifier_for_its_name() {
    let code = code!(|| ());
    assert_eq!(code.to_fn("r#fn"), "pub fn r#fn() {}\n");
    for name in [
        "",
        "fn",
        "gen",
        "_",
        "1a",
        "a b",
        " a",
        "a::b",
        "f() {} fn g",
        "r#self",
    ] {
        let message = panic_message(|| code.to_fn(name));
        assert!(
            message.contains(&format!("{name:?} is not one")),
            "{message}"
        );
    }
}

#[test]
fn refused_code_gives_the_message_and_the_source() {
    let error = code!(|s: String| (s, s)).compile().unwrap_err();
    assert!(
        error.message().contains("use of moved value: `s`"),
        "{error}"
    );
    assert!(error.message().contains("--> generated.rs:2:9"), "{error}");
    assert_eq!(error.code().lines().nth(1), Some("    (s, s)"));
    assert_eq!(error.to_string(), error.message());
}

#[test]
fn a_seeded_program_gets_the_library_that_it_asked_for() {
    fn seeded<F: Signature>(code: Code<'static, F>) -> F {
        fastrand::seed(7);
        let function = code.compile().unwrap();
        assert_eq!(fastrand::u64(..), fastrand::Rng::with_seed(7).u64(..));
        function
    }
    let read = seeded(code!(|n: &u64| *n));
    let double = seeded(code!(|n: u64| n * 2));
    assert_eq!((read(&3), double(8)), (3, 16));
}
