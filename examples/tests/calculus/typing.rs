//! The types that `atm` and `hierarchy` give.

use ctl_examples::calculus::Fault;
use ctl_examples::calculus::types::System;

use crate::random;
use crate::support::{cases, generalises, infer, term, type_of};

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
        let program = term(&random::program(seed, 1));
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
