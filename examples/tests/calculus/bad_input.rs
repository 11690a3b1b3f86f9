//! Errors, and their places.

use ctl_examples::calculus::source::Source;
use ctl_examples::calculus::syntax::Order::LeftToRight;
use ctl_examples::calculus::syntax::parse;
use ctl_examples::calculus::{Fault, Result};

use crate::support::{reduce, resolved, run, term, type_of, value_of};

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

#[test]
fn syntax_errors() {
    let long = "x".repeat(256);
    let rows = [
        ("1 +", "", "expected a term, but found the end of the input"),
        ("f (1 + ) 2", ")", "expected a term, but found `)`"),
        ("match x with 1 -> 2 | -> 3", "->", "expected a pattern"),
        ("1 $ 2", "$", "not part of the language"),
        ("1 + \"abc", "\"abc", "never closed"),
        ("1 (* (* *)", "(* (* *)", "never closed"),
        (r#""\q""#, r"\q", "the escapes are"),
        ("9223372036854775808", "9223372036854775808", "64 bits"),
        (&long, &long, "at most 255 bytes"),
        ("0x10", "0x10", "not a decimal integer"),
        ("2 * 1.5", "1.5", "no floats"),
        ("f {a = 1}", "{", "no records"),
        ("f `a`", "`", "no characters"),
        ("f 'a'", "'a'", "no characters"),
        (r"f '\n'", r"'\n'", "no characters"),
        ("f ’ ’", "’ ’", "no characters"),
        ("#use \"a.ml\";;", "#use", "only directive is `#answer`"),
        ("#open \"sys\";;", "#open", "only directive is `#answer`"),
        ("#quit;;", "#quit", "Ctrl-D leaves"),
        ("shift@0 f", "0", "a level is from 1 to 100"),
        ("- : int = 1", ":", "expected a term, but found `:`"),
        ("begin 1; 2", "", "`end`"),
        ("for i = 1 to do () done", "do", "expected a term"),
        ("for i = 1 to 2 do ();;", ";;", "`done`"),
        ("(1; 2; +)", "+", "a term"),
        ("if true then 1 else", "", "expected a term"),
        (
            "function (x, 1) | (1, y) -> 0",
            "x, 1) | (1, y",
            "both sides",
        ),
        ("function Some -> 0, 0", "->", "expected a pattern"),
        (
            "let rec f x = 1 and f y = 2",
            "let rec f x = 1 and f y = 2",
            "binds `f` twice",
        ),
        ("let x = ref 1 in x <- 2", "x", "an item of an array"),
        ("fun (x : (int, int)) -> x", "(int, int)", "`s * t`"),
        ("exception stop", "stop", "capital letter"),
        ("#answer \"some\"", "\"some\"", "takes \"all\" or \"none\""),
        ("“abc", "“abc", "never closed"),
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
        ("Nod (1, 2)", "Nod", "`Nod` is not bound"),
        (
            "function Nod (a, b) -> a",
            "Nod",
            "constructor `Nod` is not declared",
        ),
        (
            "try 1 with Abort -> 0",
            "Abort",
            "constructor `Abort` is not declared",
        ),
        ("fun (x : tree) -> x", "tree", "type `tree` is not declared"),
        ("fun (x : list) -> x", "list", "takes 1 argument, not 0"),
        ("type t = A of 'a", "A of 'a", "`'a` is not bound"),
        (
            "exception E of 'a list",
            "E of 'a list",
            "`'a` is not bound",
        ),
        ("type t = A | A", "A", "declares `A` twice"),
        ("type t = t list", "t = t list", "`t` is not declared"),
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
        ("let f x = x in .<f>.", "f", "passes from outside"),
        (
            "shift0 (fun k -> .<1>.)",
            "shift0 (fun k -> .<1>.)",
            "one more `reset0`",
        ),
        ("reset0 (fun () -> 1)", "1", "code is expected"),
        (
            "if true then 1",
            "1",
            "this has type int, but unit is expected",
        ),
        (
            "(1, 2) = (1, 2, 3)",
            "1, 2, 3",
            "int * int * int, but int * int",
        ),
        (
            "function (x, 1) | (\"\", x) -> 0",
            "\"\", x",
            "int, but string",
        ),
        (
            "type t = F of int -> int",
            "F of int -> int",
            "needs its answer types",
        ),
        (
            "type t = A;; let a = A;; type t = B;; a = B",
            "B",
            "two declarations",
        ),
        ("try 1 with Exit -> \"\"", "\"\"", "string, but int"),
        ("1 + hd [true]", "hd [true]", "bool, but int"),
    ];
    assert_errors(type_of, Fault::Type, &rows);
    assert_errors(
        type_of,
        Fault::Unsupported,
        &[
            (".<.~(shift (fun k -> k))>.", "shift", "has no `shift`"),
            (
                "let r = ref .<1>. in !r",
                "ref .<1>.",
                "no references (`ref`) outside a quote",
            ),
            ("[|.<1>.|]", "[|.<1>.|]", "no arrays"),
            (".<Some 1>.", "Some 1", "no constructors (`Some`)"),
            (
                ".<try 1 with _ -> 2>.",
                "try 1 with _ -> 2",
                "no exceptions (`try`)",
            ),
            (".<hd []>.", "hd", "no exceptions (`raise`)"),
            ("type t = A;; .<1>.", "A", "no declarations"),
            (
                "let a, b = .<1>., 2",
                "a, b",
                "no definitions with a pattern",
            ),
            (
                "reset@2 (fun () -> try 1 with _ -> 2)",
                "try 1 with _ -> 2",
                "`hierarchy` has no exceptions (`try`)",
            ),
            (
                "reset@2 (fun () -> incr)",
                "incr",
                "`hierarchy` has no references",
            ),
        ],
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
        (
            "(fun x -> x) 1 2",
            "(fun x -> x) 1 2",
            "expected a function",
        ),
        (
            "raise None",
            "raise None",
            "expected an exception, but found the `None` of 'a option",
        ),
        ("match 1, 2 with _, _, _ -> 0", "_, _, _", "a tuple of 2"),
        (
            "match Exit with None -> 0, 0",
            "None",
            "this pattern's type",
        ),
        (
            "for i = 1 to () do () done",
            "for i = 1 to () do () done",
            "an integer",
        ),
        ("1 + fst 1", "fst", "this pattern's type"),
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
        ("1 + hd []", "hd", "uncaught exception Failure \"hd\""),
        (
            "try 1 + raise Exit with Not_found -> 0",
            "raise Exit",
            "uncaught exception Exit",
        ),
        (
            "try 9223372036854775807 * 2 with _ -> 0",
            "9223372036854775807 * 2",
            "64 bits",
        ),
        ("not = not", "not = not", "cannot be compared"),
        (
            "reset (fun () -> 1 / shift (fun k -> k 1 + k 0))",
            "1 / shift (fun k -> k 1 + k 0)",
            "by zero",
        ),
    ];
    for run in [value_of, |text: &str| {
        reduce(&resolved(term(text)), LeftToRight)
            .result
            .map(|value| value.to_string())
    }] {
        assert_errors(run, Fault::Stuck, &stuck);
        assert_errors(run, Fault::Failure, &failures);
    }
}

#[test]
fn the_store_has_its_errors_too() {
    let stuck = [
        ("!1", "!1", "a reference"),
        ("[1].(0)", "[1].(0)", "an array"),
    ];
    assert_errors(value_of, Fault::Stuck, &stuck);
    let failures = [
        ("[|1|].(1)", "[|1|].(1)", "index out of bounds"),
        ("[|1|].(-1) <- 0", "[|1|].(-1) <- 0", "index out of bounds"),
        ("make_vect (-1) 0", "make_vect", "Invalid_argument"),
        ("let Some x, _ = None, 1", "Some x, _", "no pattern fits"),
    ];
    assert_errors(value_of, Fault::Failure, &failures);
}

#[test]
fn earlier_phrases_keep_their_results_after_any_error() {
    let errors: [(&[u8], &str); 8] = [
        (b"tow;; 3", "2:1: scope error"),
        (b"1 + );; 3", "2:5: syntax error"),
        (b"1 $ 2;; 3", "2:3: syntax error"),
        (b"\"open;; 3", "2:1: syntax error"),
        (b"(* open;; 3", "2:1: syntax error"),
        (b"type t = A of u;; 3", "2:10: scope error"),
        (
            b"1 + \"caf\xe9\";; 3",
            "2:9: syntax error: the input is neither",
        ),
        (b"1 \xe9", "2:3: syntax error: the input is neither"),
    ];
    for (rest, place) in errors {
        let program = [b"let one = 1;; one + one;;\n", rest].concat();
        for (command, expected) in [
            ("eval", "one = 1\n- = 2\n"),
            ("type", "one : int\n- : int\n"),
        ] {
            let (status, output, errors) = run(&[command, "-"], &program);
            assert_eq!((status, &*output), (1, expected), "{errors}");
            assert!(errors.starts_with(&format!("<stdin>:{place}")), "{errors}");
        }
    }
    let (status, output, _) = run(&["anf", "-"], "f (g x);; )");
    assert_eq!((status, &*output), (1, "let y = g x in f y;;\n"));
}

#[test]
fn an_empty_program_succeeds() {
    for program in ["", " \n", "(* nothing *)", ";;", "\u{feff}#\n"] {
        for command in ["eval", "type", "anf", "cps"] {
            assert_eq!(
                run(&[command, "-"], program),
                (0, String::new(), String::new())
            );
        }
    }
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
        "1; (1; ",
        "if x then 1 else (",
        "if x then begin ",
        "reset0 (",
        "Some a.(",
        "let f x = 1 and g (y : int) = (",
    ] {
        let program = format!("{} then", open.repeat(200));
        assert_eq!(
            &program[parse(&program).unwrap_err().span.into_range()],
            "then"
        );
    }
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
fn other_encodings_are_refused() {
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
