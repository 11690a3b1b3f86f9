//! The larger programs of the two papers on OchaCaml, in our own words, give the papers' results.

use crate::support::{run, value_of};

/// Checks that the example is well typed, and that it prints `expected` last.
#[track_caller]
fn assert_ends(example: &str, order: &str, expected: &str) {
    let file = format!("examples/ml/{example}.ml");
    let (status, _, errors) = run(&["type", "--order", order, &file], "");
    assert_eq!((status, &*errors), (0, ""));
    let (status, output, errors) = run(&["eval", "--order", order, &file], "");
    assert_eq!((status, &*errors), (0, ""));
    let lines = output.lines().filter(|line| !line.ends_with("= <fun>"));
    let output = lines.collect::<Vec<_>>().join("\n");
    assert!(output.ends_with(expected), "{output}");
}

#[track_caller]
fn assert_ends_in_either_order(example: &str, expected: &str) {
    assert_ends(example, "left-to-right", expected);
    assert_ends(example, "right-to-left", expected);
}

#[test]
fn generators() {
    assert_ends_in_either_order("generators", "- = 6\n- = true\n- = false");
}

#[test]
fn state_and_exercise_9() {
    assert_ends("state", "left-to-right", "- = 1\n- = -1");
    assert_ends("state", "right-to-left", "- = 1\n- = 1");
}

#[test]
fn a_normal_form() {
    let expected =
        r#""fun x -> fun y -> fun z -> let t1 = x z in let t2 = y z in let t3 = t1 t2 in t3""#;
    assert_ends_in_either_order("a_normal_form", expected);
}

#[test]
fn backtracking() {
    let expected = "true, false\n- = ()\ntriples = ref []\n- = ()\n- = [(3, 4, 5); (4, 3, 5)]";
    assert_ends_in_either_order("backtracking", expected);
}

#[test]
fn traverse() {
    assert_ends_in_either_order("traverse", "- = Some 1\n- = Some 2\n- = Some 3\n- = None");
}

/// The reference has one answer type for good, as in the paper.
#[test]
fn traverse_cannot_be_woken_under_another_answer_type() {
    let program = format!(
        "{} reset (fun () -> ignore (!sleeper ()))",
        include_str!("../../ml/traverse.ml")
    );
    let (status, _, errors) = run(&["type", "-"], program);
    assert!(status == 1 && errors.contains("type error"), "{errors}");
}

#[test]
fn the_partial_evaluator() {
    let expected =
        "(lam x1. (shift k2. (reset (k2 @ (lam v3. (reset (let t4 = (v3 @ x1) in t4)))))))\n- = ()";
    assert_ends_in_either_order("partial_evaluator", expected);
}

#[test]
fn sprintf_takes_the_last_hole_first_from_the_right() {
    let program = include_str!("../../ml/answers.ml").replace(r#""x" 3"#, r#"3 "x""#);
    let arguments = |command| [command, "--order", "right-to-left", "-"];
    assert!(
        run(&arguments("eval"), &program)
            .1
            .contains(r#"- = "The value of x is 3.""#)
    );
    assert_eq!(run(&arguments("type"), &program).0, 0);
    assert_eq!(run(&["type", "-"], &program).0, 1);
}

#[test]
fn nine_queens() {
    let program = format!("{} queens 9", include_str!("../../ml/queens.ml"));
    assert_eq!(value_of(&program).unwrap(), "352");
}
