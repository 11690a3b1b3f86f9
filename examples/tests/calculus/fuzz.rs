//! No input makes the parser panic, or any pass after it.

use std::time::{Duration, Instant};

use ctl_examples::calculus::scope::Scope;
use ctl_examples::calculus::source::Source;
use ctl_examples::calculus::syntax::{Order, Phrase, parse_open};
use ctl_examples::calculus::translate::{anf, back, cps};
use ctl_examples::calculus::types::{Checker, System};
use ctl_examples::calculus::{Error, Fault, limits, machine::Machine};
use fastrand::Rng;

use crate::random::{self, Forms};
use crate::support::{ORDERS, cases, evaluate, reduce};
use crate::syntax::tree;

const SAMPLES: [&str; 8] = [
    include_str!("../../ml/answers.ml"),
    include_str!("../../ml/backtracking.ml"),
    include_str!("../../ml/generators.ml"),
    include_str!("../../ml/levels.ml"),
    include_str!("../../ml/loops.ml"),
    include_str!("../../ml/staging.ml"),
    include_str!("../../ml/traverse.ml"),
    "#answer \"all\";; exception E of int;; type 'a t == 'a * int and u = U of u t;; let a, b = 1, E 2",
];

const PIECES: &str = "let rec in fun function match with if then else -> | ;; ; :: : ( ) [ ] .< >. .~ (* *) \
    \" \\ ' 'a _ x 0 - + * / @ = < > && not shift shift@ reset reset@2 shift0 reset0 throw int list code # \
    and as begin end for to downto do done while try when type of exception #answer , ! := <- .( [| |] \
    Some None Exit Foo Array.make ref raise map option ’ − ∗ “ → ← ﬁ （ \
    99999999999999999999 é \u{feff} \u{2028} \0 \r \n \t";

/// A program with a few pieces cut, repeated or put in, or a run of pieces, or noise.
fn damaged(rng: &mut Rng) -> Vec<u8> {
    let pieces: Vec<_> = PIECES.split(' ').collect();
    let mut bytes = match rng.u32(..8) {
        0 => return (0..rng.u32(..40)).map(|_| rng.u8(..)).collect(),
        1 => Vec::new(),
        2 => SAMPLES[rng.usize(..SAMPLES.len())].into(),
        3 => random::staged(rng.u64(..)).into(),
        4 => random::program(rng.u64(..), 2, Forms::Store).into(),
        _ => tree(rng.u64(..), 4).to_string().into(),
    };
    for _ in 0..rng.u32(1..if bytes.is_empty() { 30 } else { 4 }) {
        let start = rng.usize(..=bytes.len());
        let end = bytes.len().min(start + rng.usize(..20));
        let (cut, new) = match rng.u32(..8) {
            0 | 1 => (end, Vec::new()),
            2 => (start, bytes[start..end].repeat(rng.usize(..60))),
            3 => (start, vec![rng.u8(..)]),
            _ => (
                start,
                format!(" {} ", pieces[rng.usize(..pieces.len())]).into(),
            ),
        };
        bytes.splice(start..cut, new);
    }
    bytes
}

/// `CALCULUS_FUZZ_SECONDS` keeps this going for that long.
#[test]
fn any_input_gives_a_program_or_an_error() {
    let seconds = std::env::var("CALCULUS_FUZZ_SECONDS").map_or(0, |text| text.parse().unwrap());
    let deadline = Instant::now() + Duration::from_secs(seconds);
    // Damage makes endless loops, which need not run for long.
    limits::scale(0.01);
    let (mut programs, mut errors, mut slowest) = (0, 0, Duration::ZERO);
    for seed in (0..).take_while(|seed| *seed < 2000 || Instant::now() < deadline) {
        let bytes = damaged(&mut Rng::with_seed(seed));
        let start = Instant::now();
        let source = Source::read("fuzz", &bytes[..]).unwrap();
        match source.text().and_then(parse_open) {
            Ok(program) => {
                programs += 1;
                let print = |program: &[Phrase]| {
                    program.iter().map(ToString::to_string).collect::<String>()
                };
                let printed = print(&program);
                assert_eq!(
                    print(&parse_open(&printed).expect(&printed)),
                    printed,
                    "seed {seed}"
                );
                exercise(&program, ORDERS[seed as usize % 2]);
            }
            Err(error) => {
                errors += 1;
                let report = source.report(&error);
                assert!(!report.contains("expected ,"), "seed {seed}: {report}");
                assert!(
                    report.starts_with("fuzz:") && report.contains('┬'),
                    "seed {seed}: {report}"
                );
            }
        }
        slowest = slowest.max(start.elapsed());
    }
    println!("{programs} programs and {errors} errors; the slowest took {slowest:?}");
    assert!(programs > 100 && errors > 100);
}

/// Translates, types and runs `program`, and checks that its first phrase runs as it reduces.
fn exercise(program: &[Phrase], order: Order) {
    let levels = System::levels(program);
    let systems = [System::Atm, System::Hierarchy(2), System::Classifiers];
    let mut checkers = Vec::from(systems.map(|system| Checker::new(system, order)));
    let (mut scope, mut machine) = (Scope::default(), Machine::new(order));
    checkers.retain_mut(|checker| program.iter().all(|phrase| checker.declare(phrase).is_ok()));
    for (index, binding) in program.iter().filter_map(Phrase::binding).enumerate() {
        let term = &binding.term;
        if let Ok(continued) = cps(term, levels, order)
            && levels == 1
        {
            assert_eq!(
                back(&continued).unwrap(),
                anf(term, order).unwrap(),
                "{term}"
            );
        }
        let Ok(binding) = scope.resolve(binding) else {
            return;
        };
        checkers.retain_mut(|checker| checker.infer(&binding).is_ok());
        if index == 0 {
            let expected = reduce(&binding.term, order).seen();
            if !matches!(expected.result, Err(Fault::Limit | Fault::Unsupported)) {
                assert_eq!(evaluate(&binding.term, order), expected, "{term}");
            }
        }
        if machine.run(&binding, |_| Ok::<_, Error>(())).is_err() {
            return;
        }
    }
}

/// No type system has both families of operators, but they run together.
#[test]
fn shift_and_shift0_mix() {
    for seed in 0..cases(100) {
        let text = random::program(seed, 2, Forms::Effects).replace("shift@1", "shift0");
        exercise(
            &parse_open(&text.replacen("reset@1", "reset0", 1)).unwrap(),
            ORDERS[seed as usize % 2],
        );
    }
}

/// Random damage seldom nests deeply. Here a short run of pieces is repeated, and never closed.
#[test]
fn no_repeated_opening_makes_the_parser_hang() {
    let pieces = [
        "(",
        "(",
        "[",
        ".<",
        ".~",
        "not",
        "f",
        "-",
        "1 +",
        "x ::",
        "1;",
        "fun x ->",
        "fun",
        "let",
        "let x =",
        "let x = 1 in",
        "if",
        "if x then",
        "match x with",
        "_ ->",
        "1 |",
        "x :",
        "int ->",
        "throw k",
        "reset (fun () ->",
        "shift0 (fun k ->",
        "shift0 k ->",
        "reset0",
        "reset",
        "begin",
        "try",
        "with _ ->",
        "for i = 1 to 2 do",
        "while",
        "if x then 1 else",
        "[|",
        "x.(",
        "!",
        "1,",
        "x :=",
        "Some",
        "Foo",
        "function _ when",
        "x as",
        "1 and x =",
        "type t =",
        "A of",
        "int *",
    ];
    for seed in 0..cases(500) {
        let mut rng = Rng::with_seed(seed);
        let opening: Vec<_> = (0..rng.u32(1..5))
            .map(|_| rng.choice(pieces).unwrap())
            .collect();
        let text = format!("{} ", opening.join(" ")).repeat(60) + "then ;";
        let error = parse_open(&text).unwrap_err();
        assert!(!error.message.contains("expected ,"), "{text}: {error}");
    }
}
