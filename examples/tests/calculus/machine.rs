//! The machine's own workings, as its trace shows them.

use ctl_examples::calculus::machine::Machine;
use ctl_examples::calculus::syntax::{Order, Term};
use ctl_examples::calculus::{Error, Fault, limits};

use crate::random::{self, Forms};
use crate::support::{ORDERS, Seen, cases, evaluate, resolved, term, value_of};

fn trace(program: &Term, order: Order) -> (Vec<String>, Seen) {
    let mut lines = Vec::new();
    let values = Machine::new(order).trace(&program.clone().into(), |line| {
        lines.push(line.split_whitespace().collect::<Vec<_>>().join(" "));
        Ok::<_, Error>(())
    });
    let printed = lines.iter().filter_map(|line| line.strip_prefix("prints "));
    let output = printed.map(|text| text.trim_matches('"')).collect();
    (
        lines,
        Seen::new(output, values.map(|mut values| values.remove(0))),
    )
}

/// The steps of `program`, each as its instruction, its accumulator and its two stacks.
fn steps(program: &str) -> Vec<String> {
    let (lines, _) = trace(&resolved(term(program)), Order::RightToLeft);
    let steps = lines
        .iter()
        .skip_while(|line| !line.starts_with("pc"))
        .skip(1);
    steps
        .map(|line| {
            line.trim_start_matches(|c: char| c.is_ascii_digit())
                .trim()
                .to_owned()
        })
        .collect()
}

#[track_caller]
fn assert_in_order(steps: &[String], expected: &[&str]) {
    let mut rest = steps.iter();
    for step in expected {
        assert!(
            rest.any(|it| it == step),
            "no `{step}` in its place in {steps:#?}"
        );
    }
}

/// Masuko and Asai, 3.3.
#[test]
fn a_curried_call_makes_no_closure_for_its_second_argument() {
    let steps = steps("(fun x -> fun y -> x + y) 7 8");
    let names: Vec<_> = steps
        .iter()
        .map(|it| it.split(' ').next().unwrap())
        .collect();
    let expected =
        "Pushmark Quote Push Quote Push Closure Apply Grab Access Push Access Prim Return Let Stop";
    assert_eq!(names.join(" "), expected);
}

/// The three runs of their 4.1.
#[test]
fn a_reset_ends_in_a_return_and_a_shift_moves_both_stacks() {
    assert_in_order(
        &steps("reset (fun () -> fun x -> x) 3"),
        &[
            "Reset () | mark, 3, reset | frame 8, reset",
            "Grab 0 () | mark | frame 8, 3",
        ],
    );
    assert_in_order(
        &steps("1 + reset (fun () -> let x = 5 in shift (fun k -> k succ - 1) 3 + x)"),
        &[
            "Shift () | mark, reset | frame 29, reset, <cont 23>",
            "on the heap: <cont 23> | 5, mark, 3 | 5",
            "Apply 1 <fun 0> | mark, reset, 1, mark, reset, 5, mark, 3 | frame 29, reset, <cont 23>, frame 12, reset, 5",
        ],
    );
}

#[test]
fn a_trap_frame_moves_with_its_continuation() {
    let steps = steps("reset (fun () -> try shift (fun k -> k 0); raise Exit with Exit -> 1)");
    assert_in_order(
        &steps,
        &[
            "on the heap: <cont 7> | trap 11 | trap 11",
            "Prim raise Exit | mark, reset, reset | frame 20, reset, reset, 8",
        ],
    );
}

#[test]
fn a_large_capture_sets_its_deeper_frames_aside() {
    let dive = |bottom: &str, frame: &str| {
        format!("let rec f n = if n = 0 then {bottom} else {frame} in reset (fun () -> f 100)")
    };
    let returning = dive("shift (fun k -> k 0 + k 1)", "f (n - 1) + n");
    assert!(steps(&returning).iter().any(|step| step.contains("link")));
    assert_eq!(value_of(&returning).unwrap(), "10101");

    let raising = dive(
        "(shift (fun k -> k () + k ()); raise Exit)",
        "if n = 90 then (try f 89 with Exit -> 0) else 1 + f (n - 1)",
    );
    assert_eq!(value_of(&raising).unwrap(), "20");
}

/// A trace takes each instruction by itself, where a run takes shortcuts.
#[test]
fn a_trace_ends_as_the_run_does() {
    limits::scale(0.05);
    for seed in 0..cases(100) {
        let order = ORDERS[seed as usize % 2];
        let program = resolved(term(&random::program(seed, 2, Forms::Store)));
        let (_, seen) = trace(&program, order);
        if seen.result != Err(Fault::Limit) {
            assert_eq!(seen, evaluate(&program, order), "{program}");
        }
    }
}

#[test]
fn shortcuts_leave_the_edges_to_the_instructions() {
    let operands = [
        "1",
        "-1",
        "2147483648",
        "-2147483648",
        "9223372036854775807",
        "-9223372036854775808",
        "[]",
    ];
    for op in [
        "+", "-", "*", "/", "mod", "=", "<>", "<", "<=", ">", ">=", "::",
    ] {
        for (a, b) in operands.iter().flat_map(|a| operands.map(|b| (a, b))) {
            let program = term(&format!(
                "let a = {a} and b = {b} and id x = x in
                 (a {op} b), (id a {op} id b), (a {op} ({b})), (if a {op} ({b}) then 1 else 0)"
            ));
            let kinds = program.parts().remove(1).body.parts();
            for kind in kinds {
                let mut parts = program.parts();
                parts[1].body = kind.body;
                let program = program.with_parts(parts);
                let order = Order::LeftToRight;
                assert_eq!(
                    evaluate(&program, order),
                    trace(&program, order).1,
                    "{program}"
                );
            }
        }
    }
}

#[test]
fn an_endless_trace_stops() {
    limits::scale(0.01);
    let (lines, seen) = trace(&term("let rec f x = 1 + f x in f 0"), Order::LeftToRight);
    assert_eq!(seen.result, Err(Fault::Limit));
    assert!(lines.iter().all(|line| line.len() < 200));
}
