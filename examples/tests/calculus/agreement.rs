//! The evaluator, the reduction rules and the translations give the same results, typed or not.

use ctl_examples::calculus::Fault;
use ctl_examples::calculus::translate::{anf, back, cps, cps_delimited};

use crate::random;
use crate::support::{captures, cases, evaluate, observe, reduce, resolved, term, value_of};

#[test]
fn evaluation_reduction_and_the_translations_agree() {
    for levels in 1..=3 {
        let (total, mut with_control) = (cases(400), 0);
        for seed in 0..total {
            let program = term(&random::program(seed, levels as usize));
            let (sequence, result) = reduce(&program);
            let expected = observe(result);
            if expected == Err(Fault::Limit) {
                continue;
            }
            with_control += u64::from(expected.is_ok() && captures(&sequence));
            let continued = cps_delimited(&program, levels).unwrap();
            assert!(
                continued.subterms().all(|term| term.level().is_none()),
                "{continued}"
            );
            for version in [program.clone(), anf(&program).unwrap(), continued] {
                assert_eq!(
                    observe(evaluate(&version)),
                    expected,
                    "{program}\n{version}"
                );
            }
        }
        println!("{levels} levels: {with_control} of {total} resume a continuation");
        assert!(with_control > total / 4, "{with_control}");
    }
}

#[test]
fn evaluation_and_reduction_generate_the_same_code() {
    let (total, mut with_control) = (cases(600), 0);
    for seed in 0..total {
        let generator = resolved(term(&random::generator(seed)));
        let (sequence, result) = reduce(&generator);
        let expected = observe(result);
        if expected != Err(Fault::Limit) {
            with_control += u64::from(expected.is_ok() && captures(&sequence));
            assert_eq!(observe(evaluate(&generator)), expected, "{generator}");
        }
    }
    println!("{with_control} of {total} resume a continuation");
    assert!(with_control > total / 4, "{with_control}");
}

#[test]
fn the_way_back_covers_the_whole_language() {
    for seed in 0..cases(300) {
        let program = term(&random::program(seed, 1));
        let kernel = anf(&program).unwrap();
        assert_eq!(
            back(&cps(&program, 1).unwrap()).unwrap(),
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
fn a_replay_keeps_the_names_of_generated_variables() {
    let twice = "reset0 (fun () -> .<fun x -> .~(shift0 (fun k -> \
                 let _ = throw k .<x>. in throw k .<x + x>.))>.)";
    assert_eq!(value_of(twice).unwrap(), ".<fun x_1 -> x_1 + x_1>.");
}

#[test]
fn an_escaped_variable_is_an_error_once_it_shows() {
    for (answer, expected) in [
        ("fun _ -> .<x>.", Ok("<fun>".to_owned())),
        ("[.<1>.; .<x>.]", Err(Fault::Stuck)),
    ] {
        let program = resolved(term(&format!(
            "reset0 (fun () -> .<fun x -> .~(shift0 (fun _ -> {answer}))>.)"
        )));
        assert_eq!(observe(evaluate(&program)), expected);
        assert_eq!(observe(reduce(&program).1), expected);
    }
}
