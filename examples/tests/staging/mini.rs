//! The compiler of the small language agrees with its interpreter, and with Rust.

use std::panic::catch_unwind;

use ctl::stage::{Code, code};
use ctl_examples::mini::{Compiled, Program, SAMPLE, sample};
use fastrand::Rng;

/// The number of arguments of each function of a random program. The first is fuel.
const ARITIES: [usize; 4] = [3, 1, 2, 3];

fn term(random: &mut Rng, depth: u32, variables: &[&str], may_call: bool) -> String {
    let mut other = random.fork();
    let mut part = |variables: &[&str]| term(&mut other, depth - 1, variables, may_call);
    match random.u8(if depth == 0 { 0..3 } else { 2..11 }) {
        0 => random.i64(-9..10).to_string(),
        3..=5 => {
            let operator = random
                .choice(["+", "+", "-", "-", "*", "*", "/", "%"])
                .unwrap();
            format!("(({}) {operator} ({}))", part(variables), part(variables))
        }
        6 => {
            let comparison = random.choice(["==", "!=", "<", "<=", ">", ">="]).unwrap();
            let [a, b, yes, no] = [(); 4].map(|()| part(variables));
            format!("if ({a}) {comparison} ({b}) {{ {yes} }} else {{ {no} }}")
        }
        7 => {
            let name = random.choice(["a", "x"]).unwrap();
            let (value, body) = (part(variables), part(&[variables, &[name]].concat()));
            format!("{{ let {name} = {value}; {body} }}")
        }
        8.. if may_call => {
            let callee = random.usize(..ARITIES.len());
            let rest: String = (1..ARITIES[callee])
                .map(|_| part(variables) + ", ")
                .collect();
            format!("f{callee}(fuel - 1, {rest})")
        }
        _ => random.choice(variables).unwrap().to_string(),
    }
}

fn program(random: &mut Rng) -> String {
    let function = |(index, arity): (usize, usize)| {
        let variables = &["fuel", "a", "b"][..arity];
        let [base, step] =
            [(1, false), (3, true)].map(|(n, calls)| term(random, n, variables, calls));
        let parameters = variables.join(": i64, ");
        format!(
            "fn f{index}({parameters}: i64) -> i64 {{ if fuel < 1 {{ {base} }} else {{ {step} }} }}\n"
        )
    };
    ARITIES.into_iter().enumerate().map(function).collect()
}

#[test]
fn random_programs_compile_to_what_the_interpreter_computes() {
    let mut random = Rng::with_seed(1);
    let sources: Vec<String> = (0..40).map(|_| program(&mut random)).collect();
    let programs: Vec<Program> = sources.iter().map(|it| it.parse().unwrap()).collect();
    let all: Code<&[Compiled]> = programs
        .iter()
        .map(|it| it.generate("f0").unwrap())
        .collect();
    let run = code!(|which: usize, a: [i64; 3]| all[which](a[0], a[1], a[2]));
    let run = run.compile().unwrap();

    let mut results = Vec::new();
    for (which, program) in programs.iter().enumerate() {
        for _ in 0..20 {
            let arguments = [random.i64(0..4), random.i64(-99..99), random.i64(..)];
            let compiled = catch_unwind(|| run(which, arguments)).ok();
            let interpreted = catch_unwind(|| program.interpret("f0", arguments).unwrap()).ok();
            assert_eq!(compiled, interpreted, "{arguments:?}\n{}", sources[which]);
            results.push(compiled);
        }
    }
    // Some divide by zero, and the others do not all give the same.
    results.sort_unstable();
    results.dedup();
    assert!(results[0].is_none() && results.len() > 200, "{results:?}");
}

#[test]
fn the_interpreter_agrees_with_rust() {
    let (program, mut random): (Program, _) = (SAMPLE.parse().unwrap(), Rng::with_seed(2));
    for _ in 0..50 {
        let arguments @ [x, y, z] = [(); 3].map(|()| random.i64(0..14));
        let run = |name| program.interpret(name, arguments).unwrap();
        assert_eq!(run("male"), sample::male(x));
        assert_eq!(run("tak"), sample::tak(x, y, z));
        assert_eq!(run("longest_collatz"), sample::longest_collatz(x));
    }
    let others: Program =
        "fn f(a: i64, b: i64) -> i64 { if a != b { -a } else if a <= 1 { 5 } else { 7 } }"
            .parse()
            .unwrap();
    let results = [[2, 1, 0], [1, 1, 0], [2, 2, 0]].map(|it| others.interpret("f", it));
    assert_eq!(results, [Some(-2), Some(5), Some(7)]);
    assert!(others.interpret("g", [0; 3]).is_none() && others.generate("g").is_none());
}

#[test]
fn what_the_language_lacks_is_named() {
    for (source, message) in [
        ("struct S;", "expected a function, found `struct S ;`"),
        ("fn f() {}", "the result `i64`"),
        (
            "fn f(a: u8) -> i64 { 1 }",
            "expected an `i64`, found `a : u8`",
        ),
        (
            "fn f() -> i64 { 1 } fn f() -> i64 { 2 }",
            "`f` is defined twice",
        ),
        ("fn f() -> i64 { x }", "expected a variable, found `x`"),
        ("fn f() -> i64 { f(1) }", "with all its arguments"),
        ("fn f() -> i64 { 1 << 2 }", "found `<<`"),
        ("fn f() -> i64 { let x = 1; }", "a block has no value"),
        ("fn f() -> i64 { 9223372036854775808 }", "expected an `i64`"),
    ] {
        let error = source.parse::<Program>().unwrap_err();
        assert!(error.contains(message), "{error}");
    }
}
