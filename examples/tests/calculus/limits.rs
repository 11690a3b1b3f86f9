//! Depth, size, runaway programs, and the limits that they meet.

use ctl_examples::calculus::limits::{self, NESTING, SOURCE};
use ctl_examples::calculus::source::Source;
use ctl_examples::calculus::syntax::Order::LeftToRight;
use ctl_examples::calculus::syntax::parse;
use ctl_examples::calculus::translate::{back, cps};
use ctl_examples::calculus::{Fault, Result};

use crate::support::{reduce, run, term, type_of, value_of};

#[track_caller]
fn assert_limit<T>(result: Result<T>, message: &str) {
    let error = result.err().expect("the limit is passed");
    assert!(
        error.fault == Fault::Limit && error.message.contains(message),
        "{error}"
    );
}

/// A copy of the whole stack at each of these captures would pass the limits many times over.
#[test]
fn recursion_goes_100_000_deep() {
    for step in [
        "1 + f (n - 1)",
        "1 + reset (fun () -> f (n - 1))",
        "shift (fun k -> 1 + k 0) + f (n - 1)",
        "shift@2 (fun k -> k 1) + (try f (n - 1) with Exit -> 0)",
    ] {
        let program = format!(
            "let rec f n = if n = 0 then 0 else {step} in reset@2 (fun () -> reset (fun () -> f 100000))"
        );
        assert_eq!(value_of(&program).unwrap(), "100000");
    }
}

/// Under a thousandth of the limits, the stacks have room for fewer entries than these have rounds.
#[test]
fn a_tail_call_takes_no_room() {
    limits::scale(0.001);
    for program in [
        "let rec f n = if n = 0 then 0 else f (n - 1) in f 100000",
        "let rec f n = match n with 0 -> 0 | _ -> (); g (n - 1) 0 and g n _ = f n in f 15000",
    ] {
        assert_eq!(value_of(program).unwrap(), "0");
    }
    assert_limit(
        value_of("let rec f n = if n = 0 then 0 else 0 + f (n - 1) in f 15000"),
        "memory",
    );
}

#[test]
fn deep_values_are_compared_printed_and_dropped() {
    let nest = "let rec nest n f x = if n = 0 then x else nest (n - 1) f (f x);;";
    for (rest, length) in [
        (
            "let x = nest 100000 (fun x -> [x]) [] in if x = x then x else []",
            200_002,
        ),
        ("nest 100000 (fun x -> 1 :: x) []", 300_000),
        ("nest 100000 (fun f x -> f x) not", "<fun>".len()),
        (
            "let _ = nest 100000 (fun x -> Some (ref [|x, 0|])) None in 0",
            1,
        ),
        ("nest 50000 (fun c -> .<.~c + 1>.) .<1>.", 200_005),
        (
            "nest 100000 (fun f -> reset (fun () -> f (shift (fun k -> k)))) not",
            "<fun>".len(),
        ),
    ] {
        assert_eq!(
            value_of(&format!("{nest} {rest}")).unwrap().len(),
            length,
            "{rest}"
        );
    }
}

#[test]
fn long_chains_pass_through_every_command() {
    let sum = format!("0{}", " + 1".repeat(5000));
    let list = format!("[{}]", ["1"; 5000].join("; "));
    assert_eq!(value_of(&sum).unwrap(), "5000");
    assert_eq!(value_of(&list).unwrap(), list);
    let (sequence, pattern) = (["1"; 5000].join("; "), format!("function {list} | [] -> 1"));
    assert_eq!(
        value_of(&format!("({pattern}) {list}; {sequence}")).unwrap(),
        "1"
    );
    for (text, ty) in [(sum, "int"), (list, "int list"), (sequence, "int")] {
        assert_eq!(type_of(&text).unwrap(), ty);
        assert!(type_of(&format!(".<{text}>.")).unwrap().starts_with(ty));
        assert!(
            back(&cps(&term(&text), 1, LeftToRight).unwrap())
                .unwrap()
                .to_string()
                .len()
                >= text.len()
        );
    }
}

#[test]
fn nesting_has_a_limit() {
    limits::scale(0.1);
    for (before, open, middle, close) in [
        ("", "(", "1", ")"),
        ("", "let x = 1 in ", "x", ""),
        ("", "f .~.<", "1", ">."),
        ("", "try 1 + -", "x", " with _ -> 1"),
        ("", "function x -> 1 | y -> ", "x", ""),
        ("let f ", "[", "x", "]"),
        ("let x : ", "(", "int", ")"),
    ] {
        let after = if before.is_empty() { "" } else { " = 1" };
        let nested = |n: usize| {
            parse(&format!(
                "{before}{}{middle}{}{after}",
                open.repeat(n),
                close.repeat(n)
            ))
        };
        assert!(nested(NESTING.get() - 1).is_ok(), "{open}");
        assert_limit(nested(NESTING.get() + 1), "levels of nesting");
    }
}

/// Version 1 allows 5,000 levels, and counts a `reset` and its function as one.
#[test]
fn what_nests_within_the_limit_of_version_1_runs() {
    let program = format!("{}1{}", "reset (fun () -> ".repeat(4999), ")".repeat(4999));
    assert_eq!(value_of(&program).unwrap(), "1");
}

#[test]
fn many_definitions_are_found_and_dropped() {
    let definitions: String = (2..5000).map(|n| format!("let x{n} = {n};;")).collect();
    let program = format!("{definitions} .<x2>.");
    assert_eq!(value_of(&program).unwrap(), ".<2>.");
    assert_eq!(type_of(&program).unwrap(), "int code");
}

#[test]
fn a_translation_that_would_be_huge_is_refused_before_it_is_built() {
    let sum = term(&format!("0{}", " + 1".repeat(5000)));
    assert_limit(cps(&sum, 100, LeftToRight), "the kernel term");
}

#[test]
fn runaway_programs_are_refused() {
    limits::scale(0.002);
    let double = "let rec double n f x = if n = 0 then x else double (n - 1) f (f x);;";
    for (program, message) in [
        ("let rec f x = f x in f 0", "steps"),
        ("while true do () done", "steps"),
        ("while true do print_string \"a\" done", "steps"),
        ("let rec f x = f (try 1 / 0 with _ -> 0) in f 0", "steps"),
        (
            "let rec f x = shift@2 (fun k -> k 1) + reset (fun () -> f x) in reset@2 (fun () -> f 0)",
            "steps",
        ),
        (
            "let s = double 15 (fun s -> s ^ s) \"a\" in while s = s do () done",
            "steps",
        ),
        (
            "double 100 (fun x -> x, x) 0 = double 100 (fun x -> x, x) 0",
            "steps",
        ),
        ("let rec f x = 1 + f x in f 0", "memory"),
        ("let rec f x = reset (fun () -> f x) in f 0", "memory"),
        ("let rec f x = try f x with _ -> 0 in f 0", "memory"),
        (
            "let rec f x = shift (fun k -> k 1 + k 2) + f x in reset f",
            "memory",
        ),
        ("let rec f g = f (fun x -> g x) in f not", "memory"),
        ("let rec f l = f (.<fun x -> x>. :: l) in f []", "memory"),
        ("double 100 (fun x -> x ^ x) \"a\"", "memory"),
        ("double 100 (fun x -> x @ x) [1]", "memory"),
        ("make_vect 9223372036854775807 0", "memory"),
        ("double 100 (fun c -> .<.~c + .~c>.) .<1>.", "nodes"),
        ("double 100 (fun x -> [x; x]) []", "printing the value"),
        // Last, since the cycle that it makes is never freed.
        ("let r = ref (0, 0) in r := (r, 1); r = r", "memory"),
    ] {
        let result = value_of(&format!("{double} {program}"));
        assert!(
            result
                .as_ref()
                .is_err_and(|it| it.fault == Fault::Limit && it.message.contains(message)),
            "{program}: {result:?}"
        );
    }
    assert_limit(
        reduce(&term("let rec f x = f x in f 0"), LeftToRight).result,
        "steps",
    );
    assert_limit(
        reduce(&term("let rec f x = f [x; x] in f 0"), LeftToRight).result,
        "nodes",
    );
}

#[test]
fn a_limit_is_an_error_during_any_resume() {
    let search =
        "let rec pick n = if n = 0 then 1 else shift (fun k -> k 0 + k 1) + pick (n - 1) in
                  try reset (fun () -> pick 20) with _ -> 0";
    for steps in 1..20 {
        limits::scale(0.001 + f64::from(steps) * 1e-5);
        assert_limit(value_of(search), "evaluation");
    }
}

#[test]
fn an_option_scales_the_limits() {
    let program = "let rec f n = if n = 0 then 0 else f (n - 1) in f 1000000";
    let (status, _, errors) = run(&["eval", "--scale-limits", "0.001", "-e", program], "");
    assert!(
        status == 1 && errors.contains("500000 steps (`--scale-limits`"),
        "{errors}"
    );
    assert_eq!(
        run(&["--scale-limits", "0.01", "eval", "-e", program], "").1,
        "0\n"
    );

    let long = " ".repeat(SOURCE.get()) + "1";
    assert_eq!(run(&["eval", "-"], &long).0, 1);
    assert_eq!(run(&["eval", "--scale-limits", "2", "-"], &long).1, "1\n");
}

#[test]
fn endless_input_is_refused() {
    assert!(
        Source::read("-", &vec![b' '; SOURCE.get()][..])
            .unwrap()
            .text()
            .is_ok()
    );
    assert_limit(
        Source::read("-", std::io::repeat(b' ')).unwrap().text(),
        "bytes",
    );
}

#[test]
fn exponential_types_are_refused_only_if_they_must_be_printed_or_copied() {
    limits::scale(0.1);
    let doubling = |n: usize| "let f x = f (f x) in ".repeat(n);
    let pair = "let f x = fun k -> k x x in";
    assert_eq!(
        type_of(&format!("{pair} {} let _ = f 1 = f 1 in 1", doubling(7))).unwrap(),
        "int"
    );
    assert_limit(
        type_of(&format!("{pair} {} f", doubling(7))),
        "printing the type",
    );
    assert_limit(type_of(&format!("{pair} {} 1", doubling(40))), "steps");
    assert_limit(
        type_of(&format!("let f x = x in {} .<1>.", doubling(40))),
        "steps",
    );
    let abbreviations = "type 'a u = 'a t t;; type 'a t = 'a u;;";
    let program = format!(
        "type 'a t = 'a list;; {} fun (x : int t) -> 1",
        abbreviations.repeat(40)
    );
    assert_limit(type_of(&program), "steps");
    assert_limit(type_of("reset@9 (fun () -> 1)"), "8 levels");
}
