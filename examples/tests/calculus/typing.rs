//! The types that `atm` and `hierarchy` give.

use ctl_examples::calculus::Fault;
use ctl_examples::calculus::syntax::Order::{LeftToRight, RightToLeft};
use ctl_examples::calculus::types::System;

use crate::random::{self, Forms};
use crate::support::{cases, generalises, infer, term, type_in, type_of};

#[test]
fn types_print_as_the_papers_print_them() {
    for (program, expected) in [
        ("fun x -> x", "'a -> 'a"),
        (
            "fun x env -> env x",
            "'a -> ('a / 'b -> 'c / 'd) / 'b -> 'c / 'd",
        ),
        (
            "fun (f : int -> int) -> f",
            "(int / 'a -> int / 'a) -> int / 'a -> int / 'a",
        ),
        (
            "fun (f : 'a / 'b -> 'a / int) (x : 'b) -> [x]",
            "('a / 'b -> 'a / int) -> 'b -> 'b list",
        ),
        (
            "fun () -> shift (fun k s -> k s s)",
            "unit / ('a / 'b -> 'c / 'd) -> 'a / ('a / 'b -> 'c / 'd)",
        ),
        ("shift (fun k -> 1) ^ \"\"", "string, answer type 'a to int"),
        ("shift (fun k -> k 1)", "int, answer type 'a to 'a"),
        ("reset (fun () -> shift (fun k -> k))", "'a -> 'a"),
        ("reset@2 (fun () -> 1 + shift@2 (fun _ -> true))", "bool"),
        (
            "fun () -> shift@2 (fun _ -> true)",
            "unit / ('a, 'b, 'c) -> 'd / ('a, 'b, bool)",
        ),
        ("reset@3 (fun () -> shift@3 (fun k -> [k 1]))", "int list"),
    ] {
        assert_eq!(type_of(program).unwrap(), expected, "{program}");
    }
}

#[test]
fn let_generalises_pure_terms_only() {
    let both = "if id true then id 1 else 2";
    assert_eq!(
        type_of(&format!("let id = reset (fun () -> fun x -> x) in {both}")).unwrap(),
        "int"
    );
    for program in [
        format!("let id = (fun f -> f) (fun x -> x) in {both}"),
        format!("reset (fun () -> let id = shift (fun k -> k (fun x -> x)) in {both})"),
        format!("let id = reset (fun () -> fun x -> x) in reset@2 (fun () -> {both})"),
        "fun x -> let y = x in if y then y + 1 else 0".to_owned(),
    ] {
        assert_eq!(
            type_of(&program).unwrap_err().fault,
            Fault::Type,
            "{program}"
        );
    }
}

#[test]
fn a_later_phrase_fixes_a_weak_variable() {
    let weak = "let xs = (fun x -> x) [];;";
    assert_eq!(type_of(weak).unwrap(), "'_a list");
    assert_eq!(
        type_of(&format!("{weak} 1 :: xs;; xs")).unwrap(),
        "int list"
    );
}

#[test]
fn only_atm_has_polymorphic_continuations() {
    let twice = term(
        "reset (fun () -> shift (fun k -> reset (fun () -> k 1) = 1 && reset (fun () -> k 1 = 1)))",
    );
    assert_eq!(infer(&twice, System::Atm).unwrap().to_string(), "bool");
    assert!(infer(&twice, System::Hierarchy(2)).is_err());
}

#[test]
fn the_hierarchy_at_one_level_is_an_instance_of_atm() {
    let mut accepted = 0;
    for seed in 0..cases(300) {
        let program = term(&random::program(seed, 1, Forms::Data));
        if let Ok(special) = infer(&program, System::Hierarchy(1)) {
            assert!(
                generalises(&infer(&program, System::Atm).unwrap().full, &special.full),
                "{program}"
            );
            accepted += 1;
        }
    }
    assert!(accepted > 50, "{accepted}");
}

#[test]
fn data_and_the_library_have_their_usual_types() {
    for (program, expected) in [
        ("fun (x, y) -> y, [x], ()", "'a * 'b -> 'b * 'a list * unit"),
        ("[(1, 2), not]", "((int * int) * (bool -> bool)) list"),
        (
            "function None -> ref [||] | Some a -> ref a",
            "'a array option -> 'a array ref",
        ),
        (
            "type ('a, 'b) sum = L of 'a | R of 'b;; function L x | R x -> x",
            "('a, 'a) sum -> 'a",
        ),
        (
            "type 'a two == 'a * 'a and row = int two vect;; fun (r : row) -> r.(0)",
            "(int * int) array -> int * int",
        ),
        (
            "type 'a list = Nil | Cons of 'a * 'a list;; (Cons (1, Nil) : int list)",
            "int list",
        ),
        ("exception Bad of int;; fun n -> raise (Bad n)", "int -> 'a"),
        (
            "let rec even n = n = 0 || odd (n - 1) and odd n = n > 0 && even (n - 1)",
            "int -> bool",
        ),
        (
            "let r = ref 0 and id x = x in id r := id 1; id true",
            "bool",
        ),
        ("let id, one = (fun x -> x), 1 in id id one", "int"),
        (
            "map",
            "('a / 'b -> 'c / 'b) -> 'a list / 'b -> 'c list / 'b",
        ),
        ("reset", "(unit / 'a -> 'a / 'b) -> 'b"),
        (
            "reset (fun () -> map (fun n -> shift (fun k -> k n @ k 0)) [1])",
            "int list",
        ),
        (
            "reset@2 (fun () -> for i = 1 to 2 do shift@2 (fun k -> Some i :: k ()) done; [])",
            "int option list",
        ),
    ] {
        assert_eq!(type_of(program).unwrap(), expected, "{program}");
    }
}

#[test]
fn what_may_make_a_reference_is_not_generalised() {
    let abuse = "set r 1; get r ^ \"\"";
    let cells = "let set r x = r := [x] and get r = hd !r;;";
    for binding in [
        "let r = ref []",
        "let r = reset (fun () -> ref [])",
        "let r, _ = reset (fun () -> ref []), 1",
        "let new () = ref [] in let r = reset new",
        "let new = reset (fun () -> ref) in let again x = new x in let r = reset (fun () -> again [])",
        "let r = reset (fun () -> shift (fun _ -> (make_matrix 1 1 (ref [])).(0).(0)))",
        "let Some r = Some (reset (fun () -> hd (map ref [[]])))",
    ] {
        let local = format!("{cells} {binding} in {abuse}");
        let global = format!("{cells} {};; {abuse}", binding.replace(" in ", ";; "));
        for program in [local, global] {
            assert_eq!(
                type_of(&program).unwrap_err().fault,
                Fault::Type,
                "{program}"
            );
        }
    }
    for binding in ["[|[]|]", "reset (fun () -> make_vect 1 [])"] {
        assert_eq!(
            type_of(&format!("let a = {binding}")).unwrap(),
            "'_a list array"
        );
    }
}

#[test]
fn a_reference_elsewhere_costs_a_reset_nothing() {
    let program = "let count = ref 0;; let id = reset (fun () -> incr count; fun x -> x)";
    assert_eq!(type_of(program).unwrap(), "'a -> 'a");
}

#[test]
fn answer_types_follow_the_order() {
    let holes = "let hole show = shift (fun k x -> k (show x)) in
                 reset (fun () -> hole string_of_int ^ hole string_of_bool)";
    assert_eq!(
        type_in(holes, LeftToRight).unwrap(),
        "int -> bool -> string"
    );
    assert_eq!(
        type_in(holes, RightToLeft).unwrap(),
        "bool -> int -> string"
    );
}

#[test]
fn a_try_takes_any_code_that_leaves_the_answer_type_alone() {
    for (program, expected) in [
        (
            "let compose f g x = f (g x);; try compose succ hd [] with Failure _ -> 0",
            "int",
        ),
        (
            "let guard f = try f () with _ -> 0;; reset (fun () -> guard (fun () -> shift (fun k -> k 1 + k 2)))",
            "int",
        ),
        (
            "try reset (fun () -> 1 + shift (fun _ -> \"changed\")) with Exit -> \"\"",
            "string",
        ),
        (
            "reset (fun () -> shift (fun k -> k) + (try raise Exit with Exit -> 1))",
            "int -> int",
        ),
        (
            "let all = ref [];; let add f = all := (fun () -> f ()) :: !all;; try hd !all () with _ -> ()",
            "unit",
        ),
    ] {
        assert_eq!(type_of(program).unwrap(), expected, "{program}");
    }
    let doubling = "let f () = f (); f ();;".repeat(60);
    assert_eq!(
        type_of(&format!("let f () = ();; {doubling} try f () with _ -> ()")).unwrap(),
        "unit"
    );
    let changing =
        "let f () = shift (fun k -> string_length (k ())); shift (fun k -> string_of_int (k ()));;";
    assert_eq!(
        type_of(&format!("{changing} {doubling} reset (fun () -> f (); 0)")).unwrap(),
        "int"
    );
}

#[test]
fn a_loop_or_a_guard_may_not_change_the_answer_type() {
    let change = "shift (fun k -> string_of_int (k true))";
    for term in [
        "for i = 1 to 2 do HOLE done",
        "while HOLE do () done",
        "match 0 with _ when HOLE -> () | _ -> ()",
    ] {
        let program = format!("reset (fun () -> ({}); 0)", term.replace("HOLE", change));
        assert!(
            type_of(&program)
                .unwrap_err()
                .message
                .contains("answer type"),
            "{program}"
        );
    }
}
