//! Errors and their places, depth, and the limits.

use ctl_examples::calculus::limits::{NESTING, PHRASES, SOURCE_BYTES};
use ctl_examples::calculus::source::Source;
use ctl_examples::calculus::syntax::parse;
use ctl_examples::calculus::translate::{back, cps};
use ctl_examples::calculus::{Fault, Result};

use crate::support::{reduce, term, type_of, value_of};

/// Each row is a program, the text that its error points to, and a part of the message.
fn assert_errors(run: fn(&str) -> Result<String>, fault: Fault, rows: &[(&str, &str, &str)]) {
    for (program, place, message) in rows {
        let error = run(program).expect_err(program);
        assert_eq!(
            (error.fault, &program[error.span.into_range()]),
            (fault, *place),
            "{program}: {error}"
        );
        assert!(error.message.contains(message), "{program}: {error}");
    }
}

#[track_caller]
fn assert_limit<T>(result: Result<T>, message: &str) {
    let error = result.err().expect("the limit is passed");
    assert!(
        error.fault == Fault::Limit && error.message.contains(message),
        "{error}"
    );
}

#[test]
fn syntax_errors() {
    let long = "x".repeat(256);
    let rows = [
        ("", "", "expected a term, but found the end of the input"),
        ("f (1 + ) 2", ")", "expected a term, but found `)`"),
        ("match x with 1 -> 2 | -> 3", "->", "expected a pattern"),
        ("1 $ 2", "$", "not part of the language"),
        ("1 + \"abc", "\"abc", "never closed"),
        ("1 (* (* *)", "(* (* *)", "never closed"),
        (r#""\q""#, r"\q", "the escapes are"),
        ("9223372036854775808", "9223372036854775808", "64 bits"),
        (&long, &long, "at most 255 bytes"),
        ("0x10", "0x10", "not a decimal integer"),
        ("shift@0 f", "0", "a level is from 1 to 100"),
        ("reset f", "f", "expected `(`"),
        ("let rec x = 1 in x", "1", "functions only"),
        ("fun (x :: x) -> x", "x :: x", "binds `x` twice"),
        ("(f : int / int -> int)", "int / int -> int", "in pairs"),
    ];
    assert_errors(value_of, Fault::Syntax, &rows);
}

#[test]
fn scope_errors() {
    let rows = [
        ("if true then 1 else y", "y", "`y` is not bound"),
        (".~(f 1)", ".~(f 1)", "needs a quote"),
        (".<.<1>.>.", ".<1>.", "do not nest"),
        (".<fun x -> .~x>.", "x", "written `.<x>.`"),
        (".<shift>.", "shift", "no control operators"),
        ("fun f -> throw f 1", "throw f 1", "variable of a `shift0`"),
    ];
    assert_errors(value_of, Fault::Scope, &rows);
}

#[test]
fn type_errors() {
    let rows = [
        (
            "1 + true",
            "true",
            "this has type bool, but int is expected",
        ),
        ("1 2", "1", "this has type int, but"),
        ("fun x -> x :: x", "x", "cannot contain itself"),
        (
            "reset (fun () -> if true then shift (fun _ -> \"\") else 1)",
            "if true then shift (fun _ -> \"\") else 1",
            "answer type",
        ),
        (
            ".<1 + .~.<true>.>.",
            "true",
            "this has type bool, but int is expected",
        ),
        ("let f x = x in .<f>.", "f", "passes from the generator"),
        (
            "shift0 (fun k -> .<1>.)",
            "shift0 (fun k -> .<1>.)",
            "one more `reset0`",
        ),
        ("reset0 (fun () -> 1)", "1", "code is expected"),
    ];
    assert_errors(type_of, Fault::Type, &rows);
    assert_errors(
        type_of,
        Fault::Unsupported,
        &[(".<.~(shift (fun k -> k))>.", "shift", "has no `shift`")],
    );
}

#[test]
fn run_time_errors_are_the_same_under_the_reduction_rules() {
    let stuck = [
        (
            "1 + (2 3)",
            "2 3",
            "expected a function, but found an integer",
        ),
        ("1 + shift (fun k -> 2)", "shift (fun k -> 2)", "no `reset`"),
        (
            "reset (fun () -> shift@2 (fun _ -> 2))",
            "shift@2 (fun _ -> 2)",
            "of level 2 or more",
        ),
        (".<1 + .~2>.", ".~2", "expected code"),
    ];
    let failures = [
        ("1 + 1 / 0", "1 / 0", "division by zero"),
        (
            "9223372036854775807 + 1",
            "9223372036854775807 + 1",
            "64 bits",
        ),
        (
            "match [] with _ :: _ -> 1",
            "match [] with _ :: _ -> 1",
            "no pattern fits",
        ),
        ("not = not", "not = not", "cannot be compared"),
        (
            "reset (fun () -> 1 / shift (fun k -> k 1 + k 0))",
            "1 / shift (fun k -> k 1 + k 0)",
            "by zero",
        ),
    ];
    for run in [value_of, |text: &str| {
        reduce(&term(text)).1.map(|value| value.to_string())
    }] {
        assert_errors(run, Fault::Stuck, &stuck);
        assert_errors(run, Fault::Failure, &failures);
    }
}

/// Each delimiter has a stack, and a system without guard regions allows only some 30,000 of them.
#[test]
fn recursion_goes_100_000_deep() {
    for (step, depth) in [
        ("1 + f (n - 1)", "100000"),
        ("1 + reset (fun () -> f (n - 1))", "5000"),
        ("shift (fun k -> 1 + k 0) + f (n - 1)", "5000"),
    ] {
        let program =
            format!("let rec f n = if n = 0 then 0 else {step} in reset (fun () -> f {depth})");
        assert_eq!(value_of(&program).unwrap(), depth);
    }
}

#[test]
fn captures_pay_for_the_delimiters_that_they_cross() {
    let program =
        "let rec f x = shift@2 (fun k -> k 1) + reset (fun () -> f x) in reset@2 (fun () -> f 0)";
    assert_limit(value_of(program), "steps");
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
        ("nest 50000 (fun c -> .<.~c + 1>.) .<1>.", 200_005),
        (
            "nest 5000 (fun f -> reset (fun () -> f (shift (fun k -> k)))) not",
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
    let sum = format!("0{}", " + 1".repeat(8000));
    let list = format!("[{}]", ["1"; 8000].join("; "));
    assert_eq!(value_of(&sum).unwrap(), "8000");
    assert_eq!(value_of(&list).unwrap(), list);
    for (text, ty) in [(sum, "int"), (list, "int list")] {
        assert_eq!(type_of(&text).unwrap(), ty);
        assert!(type_of(&format!(".<{text}>.")).unwrap().starts_with(ty));
        assert!(
            back(&cps(&term(&text), 1).unwrap())
                .unwrap()
                .to_string()
                .len()
                >= text.len()
        );
    }
}

#[test]
fn nesting_has_a_limit() {
    for (before, open, middle, close) in [
        ("", "(", "1", ")"),
        ("", "let x = 1 in ", "x", ""),
        ("", "f .~.<", "1", ">."),
        ("", "reset (fun () -> 1 + -", "x", ")"),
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
        assert!(nested(NESTING - 1).is_ok(), "{open}");
        assert_limit(nested(NESTING + 1), "levels of nesting");
    }
    assert_limit(parse(&"1;;".repeat(PHRASES + 1)), "phrases");
}

#[test]
fn many_definitions_are_found_and_dropped() {
    let definitions: String = (2..PHRASES).map(|n| format!("let x{n} = {n};;")).collect();
    let program = format!("{definitions} .<x2>.");
    assert_eq!(value_of(&program).unwrap(), ".<2>.");
    assert_eq!(type_of(&program).unwrap(), "int code");
}

#[test]
fn a_translation_that_would_be_huge_is_refused_before_it_is_built() {
    let sum = term(&format!("0{}", " + 1".repeat(5000)));
    assert_limit(cps(&sum, 100), "the kernel term");
}

/// A parser that backs out of a bad operand and lets each enclosing term retry it takes 2^200 steps.
#[test]
fn an_error_deep_inside_is_found_once() {
    for open in [
        "fun x -> 1 + (",
        "fun x -> f (",
        "not (",
        "f (string_of_int [",
        "not .~.<",
        "match x with _ -> match x with _ -> 1 | _ -> (",
        "let x = [1; ",
    ] {
        let program = format!("{} then", open.repeat(200));
        assert_eq!(
            &program[parse(&program).unwrap_err().span.into_range()],
            "then"
        );
    }
}

#[test]
fn runaway_programs_are_refused() {
    let double = "let rec double n f x = if n = 0 then x else double (n - 1) f (f x) in double 100";
    for (program, message) in [
        ("let rec f x = 1 + f x in f 0".to_owned(), "levels of recursion"),
        (format!("{double} (fun x -> x ^ x) \"a\""), "bytes"),
        (format!("{double} (fun c -> .<.~c + .~c>.) .<1>."), "nodes"),
        (format!("{double} (fun x -> [x; x]) []"), "printing the value"),
        ("let rec big n x = if n = 0 then x else big (n - 1) (x ^ x) in let s = big 21 \"a\" in \
          let rec loop _ = loop (s = s) in loop true".to_owned(), "steps"),
    ] {
        assert_limit(value_of(&program), message);
    }
    assert_limit(reduce(&term("let rec f x = f x in f 0")).1, "steps");
    assert_limit(
        reduce(&term(&format!("{double} (fun x -> [x; x]) []"))).1,
        "nodes",
    );
}

#[test]
fn exponential_types_are_refused_only_if_they_must_be_printed_or_copied() {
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
    assert_limit(type_of("reset@9 (fun () -> 1)"), "8 levels");
}

fn read(bytes: &[u8]) -> std::result::Result<String, String> {
    let source = Source::read("f.ml", bytes).unwrap();
    source
        .text()
        .map(str::to_owned)
        .map_err(|error| source.report(&error))
}

#[test]
fn marks_line_ends_and_utf_16_read_like_clean_text() {
    let clean = "(* 継続 *)\n\"a\nb\";;\n";
    for ending in ["\n", "\r\n", "\r"] {
        for mark in ["", "\u{feff}"] {
            let text = format!("{mark}{}", clean.replace('\n', ending));
            let wide = |order: fn(u16) -> [u8; 2]| text.encode_utf16().flat_map(order).collect();
            for bytes in [
                text.clone().into_bytes(),
                wide(u16::to_le_bytes),
                wide(u16::to_be_bytes),
            ] {
                assert_eq!(read(&bytes).unwrap(), clean);
            }
        }
    }
}

#[test]
fn other_encodings_and_endless_input_are_refused() {
    assert!(
        read(b"1;;\n\"caf\xe9\"")
            .unwrap_err()
            .starts_with("f.ml:2:5: syntax error: the input is neither")
    );
    assert!(
        read(b"\xff\xfe\0\0x\0\0\0")
            .unwrap_err()
            .contains("save it as UTF-8")
    );
    assert!(read(&vec![b' '; SOURCE_BYTES]).is_ok());
    assert_limit(
        Source::read("-", std::io::repeat(b' ')).unwrap().text(),
        "bytes",
    );
}

#[test]
fn a_long_line_is_shown_in_part_with_its_true_column() {
    let text = format!("\n\"{}\" ^ )", "é".repeat(5000));
    let source = Source::read("f.ml", text.as_bytes()).unwrap();
    let report = source.report(&parse(&text).unwrap_err());
    assert!(
        report.starts_with("f.ml:2:5006: ") && report.len() < 600,
        "{report}"
    );
}
