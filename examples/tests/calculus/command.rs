//! The command itself, and its page of the manual.

use std::io::{Read, Write};
use std::process::{Child, Command, Output, Stdio};

fn start(arguments: &[&str]) -> Child {
    Command::new(env!("CARGO_BIN_EXE_calculus"))
        .args(arguments)
        .current_dir(concat!(env!("CARGO_MANIFEST_DIR"), "/.."))
        .stdin(Stdio::piped())
        .stdout(Stdio::piped())
        .stderr(Stdio::piped())
        .spawn()
        .unwrap()
}

/// The exit status, the output and the errors.
fn run(arguments: &[&str], input: &str) -> (i32, String, String) {
    let mut child = start(arguments);
    child
        .stdin
        .take()
        .unwrap()
        .write_all(input.as_bytes())
        .unwrap();
    let Output {
        status,
        stdout,
        stderr,
    } = child.wait_with_output().unwrap();
    let [stdout, stderr] = [stdout, stderr].map(|bytes| String::from_utf8(bytes).unwrap());
    (status.code().unwrap(), stdout, stderr)
}

#[test]
fn the_manual_shows_what_the_command_prints() {
    let manual = include_str!("../../../docs/calculus.md").replace("\r\n", "\n");
    let blocks = manual
        .split("```console\n")
        .skip(1)
        .map(|rest| rest.split("```").next().unwrap());
    let transcripts: Vec<_> = blocks
        .flat_map(|block| block.split("$ calculus ").skip(1))
        .collect();
    assert!(transcripts.len() > 10);
    for transcript in transcripts {
        let (command, expected) = transcript.split_once('\n').unwrap();
        let mut pieces = command.split('\'');
        let words = pieces.next().unwrap().split_whitespace();
        let arguments: Vec<_> = words.chain(pieces.next()).collect();
        let (_, output, errors) = run(&arguments, "");
        assert_eq!(output + &errors, expected, "{command}");
    }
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
    let file = "examples/ml/answers.ml";
    assert_eq!(run(&["cps", "--back", file], ""), run(&["anf", file], ""));
}

#[test]
fn misuse_is_explained() {
    for (arguments, status, message) in [
        (&["eval", "missing.ml"][..], 1, "cannot read `missing.ml`"),
        (&["eval", "examples"], 1, "cannot read `examples`"),
        (&["eval"], 2, "required"),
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
fn a_closed_pipe_ends_the_command_quietly() {
    let mut child = start(&["eval", "--steps", "-e", "let rec f x = 1 + f x in f 0"]);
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
