//! What each form of the language computes.

use ctl_examples::calculus::syntax::Order::{LeftToRight, RightToLeft};

use crate::support::{type_of, value_in, value_of};

/// Each row is a well-typed program, and what it prints followed by its value.
#[track_caller]
fn assert_values(rows: &[(&str, &str)]) {
    for (program, expected) in rows {
        assert_eq!(
            value_of(program).as_deref().expect(program),
            *expected,
            "{program}"
        );
        type_of(program).expect(program);
    }
}

#[test]
fn data_is_built_matched_compared_and_printed() {
    assert_values(&[
        ("reset (fun () -> 2 * shift (fun k -> k 1, k 5))", "(2, 10)"),
        (
            "[Some (Some (-1)); Some None; None]",
            "[Some (Some (-1)); Some None; None]",
        ),
        ("ref [|1, \"a\"|], [||]", "(ref [|(1, \"a\")|], [||])"),
        (
            "type t = Z | P of int * t;; P (1, P (2, Z))",
            "P (1, P (2, Z))",
        ),
        (
            "type t = Z | P of int * t;; (function P _ -> 1 | Z _ -> 0) (P (1, Z))",
            "1",
        ),
        (
            "type t = B | A;; [B < A; None < Some 0; (1, 2) < (1, 3); ref 1 = ref 1]",
            "[true; true; true; true]",
        ),
        (
            "[[|9|] < [|0; 0|]; [|1; 2|] < [|1; 1|]; Some [1] = Some [1]]",
            "[true; false; true]",
        ),
        (
            "type 'a option = None | Some of 'a | Many;; map Some [1] @ [Many]",
            "[Some 1; Many]",
        ),
        (
            "type t = End | Knot of t ref;; let r = ref End;; r := Knot r; r",
            "ref (Knot <cycle>)",
        ),
        ("let r = ref 1 in r, r", "(ref 1, ref 1)"),
        ("let a, (b :: _ as l) = 1, [2];; a + b :: l", "[3; 2]"),
        (
            "map (function 0, n | n, 0 -> n | a, b when a = b -> 0 | _ -> -1) [0, 5; 6, 0; 7, 7; 1, 2]",
            "[5; 6; 0; -1]",
        ),
    ]);
}

#[test]
fn definitions_go_together() {
    assert_values(&[
        ("let x = 1;; let x = 2 and y = x;; x, y", "(2, 1)"),
        (
            "let rec even n = n = 0 || odd (n - 1) and odd n = n > 0 && even (n - 1);; odd 7",
            "true",
        ),
        (
            "let by = 2 in let rec a n = if n < 1 then [] else b n and b n = n :: c n and c n = a (n - by) in map a [5]",
            "[[5; 3; 1]]",
        ),
        (
            "let rec f n = (fun () -> g n) () and g n = if n = 0 then \"g\" else f (n - 1) in f 2",
            "\"g\"",
        ),
        ("let map x = x + 1 and ref = 5;; map ref", "6"),
        (
            "let hd _ = 0;; let failwith = 1;; list_length (tl [1; 2])",
            "1",
        ),
    ]);
}

#[test]
fn a_second_resume_repeats_no_effect_and_shares_the_store() {
    assert_values(&[
        (
            "let n = ref 0;; reset (fun () -> incr n; shift (fun k -> k (); k ()));; !n",
            "1",
        ),
        (
            "reset (fun () -> print_string \"<\"; print_int (shift (fun k -> k 1; k 2)))",
            "<12()",
        ),
        (
            "reset (fun () -> let n = ref 0 in shift (fun k -> k () + k ()); incr n; !n)",
            "3",
        ),
        (
            "reset (fun () -> for i = 1 to 2 do shift (fun k -> k (); k ()); print_int i done)",
            "122122()",
        ),
    ]);
}

#[test]
fn exceptions_cross_resets_and_continuations() {
    assert_values(&[
        // It leaves a `reset`, and a resume.
        ("try 1 + reset (fun () -> raise Exit) with Exit -> 5", "5"),
        (
            "reset (fun () -> shift (fun k -> try k () with Exit -> 7); raise Exit)",
            "7",
        ),
        // A captured handler comes back with each resume, and does not guard the body of the `shift`.
        (
            "reset (fun () -> try 10 / shift (fun k -> k 0 + k 5) with Division_by_zero -> 100)",
            "102",
        ),
        (
            "try reset (fun () -> try shift (fun _ -> raise Exit) with Exit -> 1) with Exit -> 2",
            "2",
        ),
        // Nor does it outlive its own `try`.
        (
            "try reset (fun () -> (try shift (fun k -> k 1) with Exit -> 0) + raise Exit) with Exit -> 3",
            "3",
        ),
        (
            "exception E of int;; try try raise (E 1) with E 2 -> 0 | Exit -> 0 with E n when n > 0 -> n",
            "1",
        ),
        (
            "exception E;; let old () = raise E;; exception E;; try old () with E -> 1 | _ -> 2",
            "2",
        ),
        ("try (function 1 -> 1) 2 with Match_failure _ -> 0", "0"),
        (
            "try [||].(0) with Invalid_argument text -> text",
            "\"index out of bounds\"",
        ),
        (
            "try int_of_string \"x\" with Failure _ -> int_of_string \"-12\"",
            "-12",
        ),
    ]);
}

#[test]
fn loops_count_and_arrays_change() {
    assert_values(&[
        (
            "for i = 3 downto 1 do print_int i done; for i = 1 to 0 do print_int i done",
            "321()",
        ),
        (
            "for i = 9223372036854775806 to 9223372036854775807 do print_int (i mod 10) done",
            "67()",
        ),
        (
            "let l = ref [] in for i = 1 to 2 do l := (fun () -> i) :: !l done; map (fun f -> f ()) !l",
            "[2; 1]",
        ),
        (
            "let n = ref 3 in while !n > 0 do decr n; if !n = 1 then print_string \"!\" done; !n",
            "!0",
        ),
        (
            "let m = make_matrix 2 2 0 in m.(1).(0) <- vect_length m; m",
            "[|[|0; 0|]; [|2; 0|]|]",
        ),
    ]);
}

#[test]
fn the_library_does_what_its_names_say() {
    assert_values(&[
        (
            "string_length (string_of_bool false), snd (fst ((1, 2), 3))",
            "(5, 2)",
        ),
        (
            "[succ 1; pred 1; abs (-2); min 1 2; max 1 2; list_length [(); ()]]",
            "[2; 0; 2; 1; 2; 2]",
        ),
        (
            "rev [1; 2; 3], it_list (fun a b -> a - b) 0 [1; 2], list_it (fun a b -> a - b) [1; 2] 0",
            "([3; 2; 1], -3, -1)",
        ),
        (
            "[mem 2 [1; 2]; exists not [true]; for_all not []]",
            "[true; false; true]",
        ),
        (
            "assoc 2 [1, \"a\"; 2, \"b\"] ^ (try assoc 3 [] with Not_found -> \"?\")",
            "\"b?\"",
        ),
        (
            "do_list print_int [1; 2]; print_newline (); print_endline \"a\"; ignore 1",
            "12\na\n()",
        ),
        (
            "try invalid_arg \"a\" with Invalid_argument s -> Array.length (Array.make_matrix 3 1 s)",
            "3",
        ),
        (
            "let thunk () = 1 + shift (fun _ -> 5) in reset thunk + hd (map reset [thunk])",
            "10",
        ),
    ]);
}

#[test]
fn the_order_decides_which_operand_goes_first() {
    let say = "let say n = print_int n; n;; let add a b = a + b;; let late a = print_string \"f\"; add a;;";
    for (program, from_the_left, from_the_right) in [
        ("say 1 - say 2", "12-1", "21-1"),
        ("add (say 1) (say 2)", "123", "213"),
        ("(say 0; late) (say 1) (say 2)", "01f23", "210f3"),
        (
            "say 1, 0, [say 2; say 3], [|say 4|]",
            "1234(1, 0, [2; 3], [|4|])",
            "4321(1, 0, [2; 3], [|4|])",
        ),
        ("reset (fun () -> late (say 1)) (say 2)", "1f23", "21f3"),
        ("map say [1; 2]", "12[1; 2]", "21[1; 2]"),
        ("[|say 1|].(say 0) <- say 2", "102()", "201()"),
        // These go from the left in Caml Light too.
        (
            "let a = say 1 and b = say 2 in say a > 0 && say b > 0",
            "1212true",
            "1212true",
        ),
        ("for i = say 1 to say 0 do () done", "10()", "10()"),
        (
            ".<.~(say 1; .<1>.) + .~(say 2; .<2>.)>.",
            "12.<1 + 2>.",
            "12.<1 + 2>.",
        ),
    ] {
        let values = [LeftToRight, RightToLeft]
            .map(|order| value_in(&format!("{say} {program}"), order).unwrap());
        assert_eq!(values, [from_the_left, from_the_right], "{program}");
    }
}

#[test]
fn a_variable_may_have_the_name_of_a_keyword_beside_the_new_forms() {
    assert_values(&[
        (
            "let done = 1;; let end to = to + done;; try end 1, done with _ -> 0, 0",
            "(2, 1)",
        ),
        ("let f end = end + 1;; begin f 1 end", "2"),
        (
            "(let type = 1 in type), (match 2 with when -> when), (function n when n > 0 -> n) 3",
            "(1, 2, 3)",
        ),
        (
            "(fun done -> done) (); for i = 1 to 1 do print_int i done",
            "1()",
        ),
    ]);
}
