//! The machine, the reduction rules and the translations give the same results, typed or not. So does
//! an interpreter on `ctl::multi`.

use ctl_examples::calculus::Fault;
use ctl_examples::calculus::syntax::Order::LeftToRight;
use ctl_examples::calculus::translate::{anf, back, cps, cps_delimited};

use crate::interpreter::interpret;
use crate::random::{self, Forms};
use crate::support::{ORDERS, captures, cases, evaluate, reduce, resolved, term, value_of};

#[test]
fn the_machine_the_reduction_rules_and_the_translations_agree() {
    for levels in 1..=3 {
        let (total, mut with_control) = (cases(400), 0);
        for seed in 0..total {
            let (order, forms) = (
                ORDERS[seed as usize % 2],
                [Forms::Core, Forms::Data][seed as usize / 2 % 2],
            );
            let program = term(&random::program(seed, levels as usize, forms));
            let reduction = reduce(&program, order);
            let expected = reduction.seen();
            if expected.result == Err(Fault::Limit) {
                continue;
            }
            with_control += u64::from(expected.result.is_ok() && captures(&reduction.sequence));
            assert_eq!(evaluate(&program, order), expected, "{order:?}: {program}");
            let continued = cps_delimited(&program, levels, order).unwrap();
            assert!(
                continued.subterms().all(|term| term.level().is_none()),
                "{continued}"
            );
            // A translation has its order built in, so it runs alike in either.
            for version in [anf(&program, order).unwrap(), continued] {
                assert_eq!(
                    evaluate(&version, LeftToRight),
                    expected,
                    "{program}\n{version}"
                );
            }
        }
        println!("{levels} levels: {with_control} of {total} resume a continuation");
        assert!(with_control > total / 5, "{with_control}");
    }
}

#[test]
fn the_machine_and_the_reduction_rules_agree_on_exceptions_and_output() {
    let (total, mut with_control) = (cases(300), 0);
    for seed in 0..total {
        let order = ORDERS[seed as usize % 2];
        let program = resolved(term(&random::program(
            seed,
            1 + seed as usize % 3,
            Forms::Effects,
        )));
        let reduction = reduce(&program, order);
        let expected = reduction.seen();
        if expected.result != Err(Fault::Limit) {
            with_control += u64::from(!expected.output.is_empty() && captures(&reduction.sequence));
            assert_eq!(evaluate(&program, order), expected, "{order:?}: {program}");
        }
    }
    println!("{with_control} of {total} print and resume a continuation");
    assert!(with_control > total / 8, "{with_control}");
}

#[test]
fn the_machine_and_ctl_multi_agree() {
    let (total, mut resumed_twice) = (cases(300), 0);
    for seed in 0..total {
        let order = ORDERS[seed as usize % 2];
        let text = random::program(seed, 1 + seed as usize % 3, Forms::Store);
        let text = if seed % 5 == 0 {
            text.replace("shift@1", "shift0")
        } else {
            text
        };
        let program = resolved(term(&text));
        let expected = evaluate(&program, order);
        // The interpreter knows neither these errors nor a `::` whose tail is no list.
        let is_improper = expected
            .result
            .as_ref()
            .is_ok_and(|value| value.contains("::"));
        if !is_improper && !matches!(expected.result, Err(Fault::Stuck | Fault::Limit)) {
            let (seen, replays) = interpret(&program, order);
            assert_eq!(seen, expected, "{order:?}: {program}");
            resumed_twice += u64::from(replays);
        }
    }
    println!("{resumed_twice} of {total} resume a continuation twice");
    assert!(resumed_twice > total / 8, "{resumed_twice}");
}

#[test]
fn the_machine_and_the_reduction_rules_write_the_same_code() {
    let (total, mut with_control) = (cases(600), 0);
    for seed in 0..total {
        let (order, program) = (
            ORDERS[seed as usize / 2 % 2],
            resolved(term(&random::staged(seed))),
        );
        let reduction = reduce(&program, order);
        let expected = reduction.seen();
        if expected.result != Err(Fault::Limit) {
            with_control += u64::from(expected.result.is_ok() && captures(&reduction.sequence));
            assert_eq!(evaluate(&program, order), expected, "{program}");
        }
    }
    println!("{with_control} of {total} resume a continuation");
    assert!(with_control > total / 4, "{with_control}");
}

#[test]
fn the_way_back_covers_all_that_the_translations_do() {
    for seed in 0..cases(300) {
        let order = ORDERS[seed as usize % 2];
        let program = term(&random::program(seed, 1, Forms::Data));
        let kernel = anf(&program, order).unwrap();
        assert_eq!(
            back(&cps(&program, 1, order).unwrap()).unwrap(),
            kernel,
            "{program}"
        );
    }
}

#[test]
fn operators_compute_as_in_ocaml() {
    for (program, expected) in [
        ("1 + 2 * 3 - 4 - 5", "-2"),
        (
            "[-7 / 2; -7 mod 2; - (1 + 2); -9223372036854775808 mod -1]",
            "[-3; -1; -3; 0]",
        ),
        (r#""a" ^ string_of_int (-1) ^ "\n""#, r#""a-1\n""#),
        ("1 :: 2 :: [3] @ [4]", "[1; 2; 3; 4]"),
        (
            r#"[[1] < [1; 0]; [2] <= [1; 3]; "b" > "ab"; () = (); [[]] <> [[]]]"#,
            "[true; false; true; true; false]",
        ),
        ("false && 1 / 0 = 0 || not false", "true"),
        ("match [1; -2] with [_] -> 0 | [1; -2] -> 1 | _ -> 2", "1"),
        ("let f = string_of_int in [f]", "[<fun>]"),
        ("let x = 1;; let f () = x;; let x = 2;; f () + x", "3"),
        (
            "reset (fun () -> shift (fun _ -> 1) + shift (fun _ -> 2))",
            "1",
        ),
        (
            "let s = shift in reset (fun () -> 1 + s (fun k -> k (k 1)))",
            "3",
        ),
        (
            "reset0 (fun () -> 3 + shift0 (fun k -> let x = 5 in throw k x))",
            "8",
        ),
        (
            ".<let rec f n = f n in f 1>.",
            ".<let rec f_1 = fun n_2 -> f_1 n_2 in f_1 1>.",
        ),
        (
            "let g c = .<fun x -> .~c + x>. in .<fun x -> .~(g .<x>.)>.",
            ".<fun x_1 x_2 -> x_1 + x_2>.",
        ),
    ] {
        assert_eq!(value_of(program).unwrap(), expected, "{program}");
    }
}

#[test]
fn a_second_resume_keeps_the_names_of_generated_variables() {
    let twice = "reset0 (fun () -> .<fun x -> .~(shift0 (fun k -> \
                 let _ = throw k .<x>. in throw k .<x + x>.))>.)";
    assert_eq!(value_of(twice).unwrap(), ".<fun x_1 -> x_1 + x_1>.");
}

#[test]
fn an_escaped_variable_is_an_error_once_it_shows() {
    for (answer, expected) in [
        ("fun _ -> .<x>.", Ok("<fun>".to_owned())),
        ("[.<1>.; .<x>.]", Err(Fault::Stuck)),
        ("1, Some .<x>.", Err(Fault::Stuck)),
    ] {
        let program = resolved(term(&format!(
            "reset0 (fun () -> .<fun x -> .~(shift0 (fun _ -> {answer}))>.)"
        )));
        assert_eq!(evaluate(&program, LeftToRight).result, expected);
        assert_eq!(reduce(&program, LeftToRight).seen().result, expected);
    }
}
