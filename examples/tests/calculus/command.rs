//! The command itself, and its page of the manual.

use std::io::Read;

use crate::support::{check_transcripts, run, start};

#[test]
fn the_manual_shows_what_the_command_prints() {
    let manual = include_str!("../../../docs/calculus.md").replace("\r\n", "\n");
    let blocks = manual.split("```console\n").skip(1);
    let checked = blocks.map(|rest| check_transcripts(rest.split("```").next().unwrap()));
    assert!(checked.sum::<usize>() > 20);
}

#[test]
fn results_before_an_error_stand() {
    let (status, output, errors) = run(&["eval", "-"], "let x = 1;;\nx + 1;;\n  x / 0;;\nx");
    assert_eq!((status, &*output), (1, "x = 1\n- = 2\n"));
    assert!(
        errors.starts_with("<stdin>:3:3: run-time error: division by zero\n"),
        "{errors}"
    );
}

#[test]
fn a_translated_program_has_the_same_results() {
    for file in ["examples/ml/answers.ml", "examples/ml/levels.ml"] {
        let expected = run(&["eval", file], "");
        assert!(expected.1.ends_with("]\n"));
        for command in ["anf", "cps"] {
            assert_eq!(run(&["eval", "-"], &run(&[command, file], "").1), expected);
        }
    }
    for (file, order) in [
        ("examples/ml/generators.ml", "left-to-right"),
        ("examples/ml/state.ml", "right-to-left"),
    ] {
        // The translations have no guards.
        let program = std::fs::read_to_string(format!("../{file}"))
            .unwrap()
            .replace(" when m = n ->", " -> m = n &&");
        let expected = run(&["eval", "--order", order, "-"], &program);
        for command in ["anf", "cps"] {
            assert_eq!(
                run(
                    &["eval", "-"],
                    run(&[command, "--order", order, "-"], &program).1
                ),
                expected
            );
        }
    }
    let file = "examples/ml/answers.ml";
    assert_eq!(run(&["cps", "--back", file], ""), run(&["anf", file], ""));
}

#[test]
fn misuse_is_explained() {
    for (arguments, status, message) in [
        (&["eval", "missing.ml"][..], 1, "cannot read `missing.ml`"),
        (&["eval", "examples"], 1, "cannot read `examples`"),
        (&["eval"], 2, "required"),
        (&[], 2, "Usage: calculus"),
        (&["eval", "--fast", "-e", "1"], 2, "unexpected argument"),
        (&["run"], 2, "unrecognized subcommand"),
        (
            &["eval", "--steps", "--machine", "-e", "1"],
            2,
            "cannot be used with",
        ),
        (
            &["eval", "--order", "sideways", "-e", "1"],
            2,
            "right-to-left",
        ),
        (&["eval", "--scale-limits", "0", "-e", "1"], 2, "above 0"),
        (
            &["eval", "--steps", "-e", "!(ref 1)"],
            1,
            "1:3: not supported: `--steps` does not cover references (`ref`)",
        ),
        (
            &["anf", "-e", "f !r"],
            1,
            "1:3: not supported: no translation covers references (`!`)",
        ),
        (
            &["cps", "-e", "try f x with _ -> 1"],
            1,
            "no translation covers exceptions (`try`)",
        ),
        (
            &["cps", "-e", "function x when x -> 1"],
            1,
            "no translation covers guards (`when`)",
        ),
        (
            &["cps", "-e", "for i = 1 to 2 do () done"],
            1,
            "no translation covers loops (`for`)",
        ),
        (
            &["cps", "-e", "1 + fst (1, 2)"],
            1,
            "1:5: not supported: `cps` does not cover the library (`fst`)",
        ),
        (
            &["cps", "-e", "succ 0"],
            0,
            "1:1: warning: `cps` does not cover the library (`succ`)",
        ),
        (&["eval", "-e", "1", "a.ml"], 2, "cannot be used with"),
        (
            &["type", "--system", "atm", "--constraints", "-e", "1"],
            2,
            "only `--system classifiers`",
        ),
        (
            &["type", "--system", "atm", "-e", "shift@2"],
            1,
            "1:1: not supported: the system `atm`",
        ),
        (
            &["anf", "-e", "f .<1>."],
            1,
            "1:3: not supported: no translation covers staging",
        ),
        (
            &["cps", "--back", "-e", "shift@2"],
            1,
            "only the translation of level 1",
        ),
    ] {
        let result = run(arguments, "");
        assert!(
            result.0 == status && result.2.contains(message),
            "{arguments:?}: {result:?}"
        );
    }
}

#[test]
fn a_term_may_start_with_a_minus() {
    assert_eq!(run(&["eval", "-e", "-1 - 1"], "").1, "-2\n");
}

#[test]
fn help_names_every_option() {
    let (status, help, _) = run(&["eval", "--help"], "");
    assert_eq!(status, 0);
    for option in ["--steps", "--machine", "--order", "--scale-limits"] {
        assert!(help.contains(option), "{help}");
    }
    assert!(run(&["--help"], "").1.contains("prompt"));
}

#[test]
fn a_result_starts_on_a_line_of_its_own() {
    let program =
        r#"print_string "a";; print_endline "b";; let x, y = print_int 1, 2;; print_int 3; 1 / 0"#;
    let (status, output, _) = run(&["eval", "-"], program);
    assert_eq!(
        (status, &*output),
        (1, "a\n- = ()\nb\n- = ()\n1\nx = ()\ny = 2\n3\n")
    );
}

#[test]
fn a_closed_pipe_ends_the_command_quietly() {
    let endless = "let rec f x = print_int x; f x in f 0";
    for arguments in [
        &["eval", "--steps", "-e", endless][..],
        &["eval", "--machine", "-e", endless],
        &["eval", "-e", endless],
    ] {
        let mut child = start(arguments);
        child
            .stdout
            .take()
            .unwrap()
            .read_exact(&mut [0; 10])
            .unwrap();
        let output = child.wait_with_output().unwrap();
        assert!(
            output.status.success() && output.stderr.is_empty(),
            "{output:?}"
        );
    }
}
