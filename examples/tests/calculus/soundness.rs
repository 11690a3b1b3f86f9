//! In each system, a well-typed term does not get stuck, and keeps its type as it reduces.

use ctl_examples::calculus::Fault;
use ctl_examples::calculus::syntax::{Kind, Term};
use ctl_examples::calculus::types::System;
use fastrand::Rng;

use crate::random::{self, Forms};
use crate::support::{
    ORDERS, Reduction, captures, cases, evaluate, generalises, infer, infer_in, reduce, resolved,
    term, type_of, value_of,
};

/// Checks `total` random programs, and gives the values of those that are well typed.
fn check(system: System, total: u64, program: impl Fn(u64) -> String) -> Vec<Term> {
    let (mut values, mut with_control, mut caught) = (Vec::new(), 0, 0);
    for seed in 0..total {
        let (order, program) = (
            ORDERS[seed as usize / 2 % 2],
            resolved(term(&program(seed))),
        );
        let Reduction {
            sequence, result, ..
        } = reduce(&program, order);
        let stuck = matches!(&result, Err(error) if error.fault == Fault::Stuck);
        let Ok(typing) = infer_in(&program, system, order) else {
            caught += u64::from(stuck);
            continue;
        };
        assert!(!stuck, "{program}\nhas the type {typing}, but {result:?}");
        // A few sequences are thousands of steps long.
        for reduct in sequence.iter().take(100).chain(sequence.last()) {
            match infer_in(reduct, system, order) {
                Ok(later) if generalises(&later.full, &typing.full) => {}
                later => panic!("{program}\nhas the type {typing}, but\n{reduct}\nhas {later:?}"),
            }
        }
        with_control += u64::from(captures(&sequence));
        values.extend(result);
    }
    println!("{system:?}: of {total}, {with_control} are accepted and resume a continuation");
    println!("{system:?}: {caught} are rejected and get stuck");
    assert!(with_control > total / 10, "{with_control}");
    assert!(caught > total / 100, "{caught}");
    values
}

#[test]
fn answer_type_modification_is_sound() {
    check(System::Atm, cases(600), |seed| {
        random::program(seed, 1, [Forms::Core, Forms::Effects][seed as usize % 2])
    });
}

#[test]
fn the_hierarchy_is_sound() {
    for levels in [2, 3] {
        check(System::Hierarchy(levels), cases(400), |seed| {
            random::program(
                seed,
                levels as usize,
                [Forms::Core, Forms::Data][seed as usize % 2],
            )
        });
    }
}

#[test]
fn a_well_typed_staged_program_makes_closed_and_well_typed_code() {
    for value in check(System::Classifiers, cases(600), random::staged) {
        let Kind::Quote(code) = value.kind() else {
            panic!("{value} is not code");
        };
        // Read afresh and typed by another system, it is a program like any other.
        let typing = infer(&resolved(term(&code.to_string())), System::Atm);
        let ty = typing.unwrap().to_string();
        assert!(ty == "int" || ty.ends_with("-> int"), "{code} : {ty}");
    }
}

#[test]
fn a_well_typed_program_with_references_does_not_get_stuck() {
    let (total, mut accepted) = (cases(150), 0);
    for seed in 0..total {
        let (order, program) = (
            ORDERS[seed as usize % 2],
            resolved(term(&random::program(seed, 1, Forms::Store))),
        );
        if infer_in(&program, System::Atm, order).is_ok() {
            accepted += 1;
            assert_ne!(
                evaluate(&program, order).result,
                Err(Fault::Stuck),
                "{program}"
            );
        }
    }
    assert!(accepted > total / 5, "{accepted}");
}

/// Statements that change the answer type and change it back, around raises and handlers, and behind
/// every kind of call.
fn statements(rng: &mut Rng, depth: u32) -> String {
    let Some(depth) = depth.checked_sub(1) else {
        let leaves = [
            "()",
            "shift (fun k -> k ())",
            "if true then raise Exit",
            "f ()",
            "!cell ()",
        ];
        return rng.choice(leaves).unwrap().to_owned();
    };
    let (a, b) = (statements(rng, depth), statements(rng, depth));
    let text = match rng.u32(..14) {
        0..=2 => format!("up (); {a}; down ()"),
        3 | 4 => format!("try {a} with Exit -> {b}"),
        5 => format!("protect (fun () -> {a})"),
        6 => format!("let f () = {a} in {b}"),
        7 => format!("(fun f -> {b}) (fun () -> {a})"),
        8 => format!("match Box (fun () -> {a}) with Box f -> {b}"),
        9 => format!("cell := (fun () -> {}); {b}", a.replace("!cell ()", "()")),
        10 => format!("try raise (Carry (fun () -> {a})) with Carry f -> {b}"),
        11 => format!("(fun g -> let h x = g (fun () -> x (); {a}) in h f; {b}) (fun g -> g ())"),
        _ => format!("{a}; {b}"),
    };
    format!("({text})")
}

#[test]
fn a_handler_never_answers_at_another_type() {
    let prelude = "type 'a box = Box of (unit / 'a -> unit / 'a);;
        exception Carry of (unit / int -> unit / int);;
        let up () = shift (fun k -> string_length (k ())) and down () = shift (fun k -> string_of_int (k ()));;
        let protect g = try g () with Exit -> () and f () = () and cell = ref (fun () -> ());;";
    let (total, mut accepted, mut caught) = (cases(200), 0, 0);
    for seed in 0..total {
        let body = statements(&mut Rng::with_seed(seed), 3);
        let program = format!("{prelude} 1 + reset (fun () -> {body}; 0)");
        let stuck = value_of(&program).is_err_and(|error| error.fault == Fault::Stuck);
        match type_of(&program) {
            Ok(_) => {
                assert!(!stuck, "{body}");
                accepted += u64::from(body.contains("try") && body.contains("up ()"));
            }
            Err(error) => caught += u64::from(stuck && error.message.contains("under a `try`")),
        }
    }
    println!(
        "of {total}, {accepted} mix the two and are accepted, and {caught} are rightly refused"
    );
    assert!(
        accepted > total / 50 && caught > total / 50,
        "{accepted} and {caught}"
    );
}

#[test]
fn a_change_of_answer_type_may_hide_inside_a_function() {
    let program = include_str!("../../ml/unsound/handled.ml");
    assert_eq!(value_of(program).unwrap_err().fault, Fault::Stuck);
    assert!(
        type_of(program)
            .unwrap_err()
            .message
            .contains("under a `try`")
    );
}
