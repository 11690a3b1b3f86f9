//! The papers' typings, translations and runs of the machine, as the `calculus` command computes them.

use super::{Outcome, programs};
use crate::calculus::machine::Machine;
use crate::calculus::scope::Scope;
use crate::calculus::syntax::Order::{self, LeftToRight, RightToLeft};
use crate::calculus::syntax::{Phrase, Term, parse, parse_open};
use crate::calculus::translate::{anf, back, cps, cps_delimited};
use crate::calculus::types::{Checker, System};
use crate::calculus::{Error, Result};

programs! {
    in "calculi.rs":
    Tutorial "2.10" state_from_the_right => "1",
    Tutorial "3.5" type_of_a_shift => "string, answer type 'a to (unit -> 'a)",
    Tutorial "3.5" typing_of_get => "unit / ('a / 'b -> 'c / 'd) -> 'a / ('a / 'b -> 'c / 'd)",
    CamlLight "4.1" machine_applies_a_reset => "3",
    CamlLight "4.1" machine_captures_an_argument => "5",
    CamlLight "5.2" types_of_times => "times0 : int list / int -> int / int\n\
                                       times : int list -> int",
    CamlLight "5.3" sprintf_from_the_right => r#""The value of x is 3.""#,
    CamlLight "5.3" type_of_append => "append : 'a list / 'b -> 'a list / ('a list -> 'b)",
    CamlLight "5.3" types_of_sprintf =>
        "percent : ('a / 'b -> 'c / 'd) / 'e -> 'c / ('a / 'b -> 'e / 'd)\n\
         sprintf : (unit / 'a -> 'a / 'b) -> 'b",
    CamlLight "5.4" types_of_prefix => "visit : 'a list / 'b -> 'a list / 'b list\n\
                                        prefix : 'a list -> 'a list list",
    Hierarchy "3.1" two_levels_in_cps => "12",
    Hierarchy "3.3" type_at_two_levels => "int",
    Staging "2.1.1" types_of_power => "power : int -> int code -> int code\n\
                                       power5 : (int -> int) code",
    Staging "5.1.1" verdicts_one_level_out => "7: int code\n\
                                               x1: int code\n\
                                               x2: `x2` may escape the scope of its binder",
    Staging "5.1.2" verdicts_two_levels_out => "7: int code\n\
                                                x1: `x1` may escape the scope of its binder\n\
                                                x2: `x2` may escape the scope of its binder",
    Reflection "1.1" cps_form => "fun k -> g h (fun x -> x a (fun y -> f y k))",
    Reflection "1.1" back_from_cps => "let x = g h in let y = x a in f y",
    Reflection "2.1" kernel_form => "let x = g h in let y = x a in f y",
    Reflection "2.2" cps_of_a_function => "fun k -> k (fun z k -> g h (fun x -> x a (fun y -> f y k)))",
    Reflection "2.2" cps_of_a_reset => "fun k -> k (g h (fun x -> x a (fun y -> f y (fun x -> x))))",
}

/// Exercise 9 in Caml Light's order: the right operand ticks first, so the left one sees more.
fn state_from_the_right() -> Outcome {
    run(
        "let next () = shift (fun k -> fun n -> k (n + 1) (n + 1)) in
         reset (fun () -> let difference = next () - next () in fun _ -> difference) 0",
    )
}

/// The argument waits under the `reset` mark, and the function goes straight to it.
fn machine_applies_a_reset() -> Outcome {
    run("reset (fun () -> fun x -> x) 3")
}

/// The argument lies above the `reset` mark, so it moves to the heap and comes back with `k`.
fn machine_captures_an_argument() -> Outcome {
    run("reset (fun () -> shift (fun k -> k (fun x -> x + 2)) 3)")
}

/// The last hole is reached first, so the number is the first argument.
fn sprintf_from_the_right() -> Outcome {
    run(r#"let hole show = shift (fun k -> fun x -> k (show x)) in
           let format () = "The value of " ^ hole (fun s -> s) ^ " is " ^ hole string_of_int ^ "." in
           reset format 3 "x""#)
}

fn type_of_a_shift() -> Outcome {
    types(r#"shift (fun k -> fun () -> k "hello")"#)
}

fn typing_of_get() -> Outcome {
    types("fun () -> shift (fun k -> fun state -> k state state)")
}

fn types_of_times() -> Outcome {
    types(
        "let rec times0 = function [] -> 1 | 0 :: _ -> shift (fun _ -> 0) | n :: ns -> n * times0 ns;;
         let times ns = reset (fun () -> times0 ns);;",
    )
}

fn type_of_append() -> Outcome {
    types("let rec append = function [] -> shift (fun k -> k) | x :: xs -> x :: append xs;;")
}

fn types_of_sprintf() -> Outcome {
    types(
        "let percent show = shift (fun k -> fun x -> k (show x));;
         let sprintf format = reset (fun () -> format ());;",
    )
}

fn types_of_prefix() -> Outcome {
    types(
        "let rec visit = function
           | [] -> shift (fun _ -> [])
           | x :: xs -> x :: shift (fun k -> k [] :: reset (fun () -> k (visit xs)));;
         let prefix xs = reset (fun () -> visit xs);;",
    )
}

const TWO_LEVELS: &str =
    "1 + reset@2 (fun () -> reset (fun () -> shift@2 (fun k -> k (k 1)) + 3) + 2)";

/// The translation has no control operators left, and computes the same number.
fn two_levels_in_cps() -> Outcome {
    translate(TWO_LEVELS, |term| {
        value(cps_delimited(term, 2, LeftToRight)?, LeftToRight)
    })
}

fn type_at_two_levels() -> Outcome {
    types(TWO_LEVELS)
}

fn types_of_power() -> Outcome {
    types(
        "let rec power n x = if n = 0 then .<1>. else .<.~x * .~(power (n - 1) x)>.;;
         let power5 = .<fun x -> .~(power 5 .<x>.)>.;;",
    )
}

fn verdicts_one_level_out() -> Outcome {
    verdicts("shift0 (fun k -> .<let y = HOLE in .~(throw k .<y>.)>.)")
}

fn verdicts_two_levels_out() -> Outcome {
    verdicts(
        "shift0 (fun k2 -> shift0 (fun k1 ->
           .<let y = HOLE in .~(throw k1 (reset0 (fun () -> throw k2 .<y>.)))>.))",
    )
}

/// Types an insertion under two binders, with each of three terms in its hole.
fn verdicts(insertion: &str) -> Outcome {
    let program = format!(
        "reset0 (fun () -> .<let x1 = 1 in .~(reset0 (fun () -> .<let x2 = 2 in .~({insertion})>.))>.)"
    );
    let verdict = |hole: &str| format!("{hole}: {}", types(&program.replace("HOLE", hole)).result);
    Outcome::text(["7", "x1", "x2"].map(verdict).join("\n"))
}

fn cps_form() -> Outcome {
    translate("f ((g h) a)", |term| cps(term, 1, LeftToRight))
}

fn back_from_cps() -> Outcome {
    translate("fun k -> g h (fun x -> x a (fun y -> f y k))", back)
}

fn kernel_form() -> Outcome {
    translate("f ((g h) a)", |term| anf(term, LeftToRight))
}

fn cps_of_a_function() -> Outcome {
    translate("fun z -> f ((g h) a)", |term| cps(term, 1, LeftToRight))
}

fn cps_of_a_reset() -> Outcome {
    translate("reset (fun () -> f ((g h) a))", |term| {
        cps(term, 1, LeftToRight)
    })
}

/// The type of each phrase, or the reason why one has none.
fn types(text: &str) -> Outcome {
    let lines = parse(text).and_then(|program| {
        let (mut scope, mut checker) = (
            Scope::default(),
            Checker::new(System::of(&program), LeftToRight),
        );
        let mut lines = Vec::new();
        for binding in program.iter().filter_map(Phrase::binding) {
            let typing = &checker.infer(&scope.resolve(binding)?)?[0];
            lines.push(match binding.pattern.name() {
                Some(name) => format!("{name} : {typing}"),
                None => typing.to_string(),
            });
        }
        Ok(lines)
    });
    lines.map_or_else(rejection, |lines| Outcome::text(lines.join("\n")))
}

/// The value of one term, in Caml Light's order.
fn run(text: &str) -> Outcome {
    translate(text, |term| value(term.clone(), RightToLeft))
}

fn value(term: Term, order: Order) -> Result<Term> {
    let phrase = Scope::default().resolve(&term.into())?;
    let mut values = Machine::new(order).run(&phrase, |_| Ok::<_, Error>(()))?;
    Ok(values.remove(0))
}

fn translate(text: &str, translation: fn(&Term) -> Result<Term>) -> Outcome {
    let result = parse_open(text)
        .and_then(|program| translation(&program[0].binding().expect("it is a term").term));
    result.map_or_else(rejection, Outcome::text)
}

fn rejection(error: Error) -> Outcome {
    Outcome::text(error.message)
}
