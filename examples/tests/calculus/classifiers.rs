//! The verdicts of the system of classifiers.

use ctl_examples::calculus::Fault;

use crate::support::{type_of, value_of};

const GENLET: &str = "let genlet e = shift0 (fun k -> .<let t = .~e in .~(throw k .<t>.)>.);;
    let genlet2 e = shift0 (fun k -> throw k (genlet e));;";

/// Checks that `program` does extrude `variable`, and that its rejection says so.
#[track_caller]
fn assert_extrudes(program: &str, variable: &str) {
    let run = value_of(program).unwrap_err();
    assert_eq!(
        run.message,
        format!("`{variable}` has escaped its binder in the generated code")
    );
    let error = type_of(program).unwrap_err();
    assert_eq!(
        error.message,
        format!("`{variable}` may escape the scope of its binder")
    );
    assert_eq!(&program[error.span.into_range()], variable);
}

/// `body` under two binders, each with a `reset0` outside it.
fn nest(body: &str) -> String {
    format!("{GENLET} reset0 (fun () -> .<fun i -> .~(reset0 (fun () -> .<fun j -> {body}>.))>.)")
}

#[test]
fn a_continuation_may_not_carry_off_what_it_is_thrown() {
    assert_extrudes(include_str!("../../ml/unsound/carried.ml"), "y");
}

#[test]
fn an_answer_type_may_not_be_narrowed() {
    assert_extrudes(include_str!("../../ml/unsound/narrowed.ml"), "x");
}

#[test]
fn a_throw_may_not_change_an_answer_type() {
    let program = include_str!("../../ml/unsound/retyped.ml");
    assert_eq!(value_of(program).unwrap(), ".<2 = true>.");
    assert_eq!(type_of(program).unwrap_err().fault, Fault::Type);
}

/// Were the classifier of a binder not fresh, the second call of `wrap` would seem to bind the `x`
/// of the first.
#[test]
fn one_binder_does_not_stand_in_for_another_call_of_itself() {
    let program =
        "(fun wrap -> reset0 (fun () -> wrap (fun c -> shift0 (fun _ -> wrap (fun _ -> c)))))
        (fun f -> .<let x = 1 in .~(f .<x>.)>.)";
    assert_eq!(value_of(program).unwrap_err().fault, Fault::Stuck);
    assert_eq!(type_of(program).unwrap_err().fault, Fault::Type);
}

#[test]
fn lets_go_to_several_places_at_once() {
    let program = nest(".~(genlet .<i * 2>.) + j + .~(genlet2 .<3 * 7>.) + .~(genlet2 .<5>.)");
    assert_eq!(type_of(&program).unwrap(), "(int -> int -> int) code");
    let code = ".<let t_4 = 3 * 7 in let t_5 = 5 in fun i_1 -> let t_3 = i_1 * 2 in \
                fun j_2 -> t_3 + j_2 + t_4 + t_5>.";
    assert_eq!(value_of(&program).unwrap(), code);
}

#[test]
fn a_recursive_function_may_insert_lets() {
    let program = format!(
        "{GENLET} let rec square n c = if n = 0 then c else square (n - 1) (genlet .<.~c * .~c>.);;
         .<fun x -> .~(reset0 (fun () -> square 2 .<x>.))>."
    );
    assert_eq!(type_of(&program).unwrap(), "(int -> int) code");
    let code = ".<fun x_1 -> let t_2 = x_1 * x_1 in let t_3 = t_2 * t_2 in t_3>.";
    assert_eq!(value_of(&program).unwrap(), code);
}

#[test]
fn a_let_may_not_pass_a_variable_that_it_uses() {
    assert_extrudes(&nest(".~(genlet .<i + j>.)"), "j");
    assert_extrudes(&nest(".~(genlet2 .<i>.)"), "i");
    assert_extrudes(&nest(".~(genlet2 (genlet .<1>.))"), "t");
}

#[test]
fn a_handler_may_throw_a_variable_back_into_its_scope() {
    let program = nest(".~(shift0 (fun k -> .<let t = i in .~(throw k .<t + j>.)>.))");
    assert_eq!(type_of(&program).unwrap(), "(int -> int -> int) code");
}

#[test]
fn two_throws_need_no_reset_between_them_if_nothing_else_captures() {
    let insert =
        "shift0 (fun k2 -> shift0 (fun k1 -> .<let t = 7 in .~(throw k1 (throw k2 .<t>.))>.))";
    assert!(type_of(&nest(&format!(".~({insert})"))).is_ok());
    let twice = nest(&format!(".~({insert}) + .~({insert})"));
    assert_eq!(value_of(&twice).unwrap_err().fault, Fault::Stuck);
    assert_eq!(
        type_of(&twice).unwrap_err().message,
        "this needs one more `reset0` around it"
    );
}

#[test]
fn types_are_shown_without_their_classifiers() {
    for (program, expected) in [
        ("fun c -> .<.~c + 1>.", "int code -> int code"),
        ("fun n -> .<n>.", "int -> int code"),
        ("fun (s : string) -> [.<s>.]", "string -> string code list"),
        (
            "fun (c : (int -> int) code) x -> x",
            "(int -> int) code -> 'a -> 'a",
        ),
        (".<fun f x -> f (f x)>.", "(('a -> 'a) -> 'a -> 'a) code"),
        (
            "fun c -> shift0 (fun _ -> shift0 (fun _ -> c))",
            "'a code -['b code, 'a code]-> 'c code",
        ),
    ] {
        let program = format!(".<()>.;; {program}");
        assert_eq!(type_of(&program).unwrap(), expected, "{program}");
    }
}

/// What the manual lists as safe but rejected.
#[test]
fn recursion_and_parameters_have_one_classifier() {
    for program in [
        "let rec sum n c = if n = 0 then c else .<let y = .~c + 1 in .~(sum (n - 1) .<y>.)>.;; sum 2 .<0>.",
        "(fun f -> .<fun y -> .~(f .<y>.)>.) (fun c -> c)",
    ] {
        assert!(value_of(program).is_ok());
        assert_eq!(
            type_of(program).unwrap_err().message,
            "`y` may escape the scope of its binder"
        );
    }
}

#[test]
fn a_let_may_leave_a_loop_unless_it_uses_the_counter() {
    let program = |bound: &str| include_str!("../../ml/loops.ml").replace("6 * 7", bound);
    assert_eq!(
        type_of(&program("vect_length a")).unwrap(),
        "(int array array -> unit) code"
    );
    let code = ".<fun a_1 -> let z_4 = 7 in for i_2 = 3 to 7 do for j_3 = 1 to 9 do a_1.(i_2).(j_3) <- z_4 done done>.";
    assert_eq!(value_of(&program("7")).unwrap(), code);
    assert_extrudes(&program("i"), "i");
    assert_extrudes(&program("j"), "j");
}

#[test]
fn the_range_of_a_loop_is_outside_its_counter() {
    let program = format!(
        "{GENLET} .<fun n -> .~(reset0 .<for i = 1 to .~(genlet .<n * n>.) do print_int i done>.)>."
    );
    assert_eq!(type_of(&program).unwrap(), "(int -> unit) code");
    let code = ".<fun n_1 -> let t_2 = n_1 * n_1 in for i_3 = 1 to t_2 do print_int i_3 done>.";
    assert_eq!(value_of(&program).unwrap(), code);
}

#[test]
fn generated_arrays_are_typed() {
    assert_eq!(
        type_of(".<let a = Array.make 3 true in a.(0) <- false; a>.").unwrap(),
        "bool array code"
    );
    assert_eq!(
        type_of(".<[|1|].(0) <- true>.").unwrap_err().fault,
        Fault::Type
    );
}
