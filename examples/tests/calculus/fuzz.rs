//! No input makes the parser panic, or any pass after it.

use std::time::{Duration, Instant};

use ctl_examples::calculus::Fault;
use ctl_examples::calculus::scope::resolve;
use ctl_examples::calculus::source::Source;
use ctl_examples::calculus::syntax::{Phrase, parse};
use ctl_examples::calculus::translate::{anf, back, cps};
use ctl_examples::calculus::types::{Checker, System};
use fastrand::Rng;

use crate::random;
use crate::support::{cases, evaluate, observe, reduce};
use crate::syntax::tree;

const SAMPLES: [&str; 3] = [
    include_str!("../../ml/answers.ml"),
    include_str!("../../ml/levels.ml"),
    include_str!("../../ml/staging.ml"),
];

const PIECES: &str = "let rec in fun function match with if then else -> | ;; ; :: : ( ) [ ] .< >. .~ (* *) \
    \" \\ ' 'a _ x 0 - + * / @ = < > && not shift shift@ reset@2 shift0 reset0 throw int list code # \
    99999999999999999999 é \u{feff} \u{2028} \0 \r \n \t";

/// A program with a few pieces cut, repeated or put in, or a run of pieces, or noise.
fn damaged(rng: &mut Rng) -> Vec<u8> {
    let pieces: Vec<_> = PIECES.split(' ').collect();
    let mut bytes = match rng.u32(..8) {
        0 => return (0..rng.u32(..40)).map(|_| rng.u8(..)).collect(),
        1 => Vec::new(),
        2 => SAMPLES[rng.usize(..3)].into(),
        3 => random::generator(rng.u64(..)).into(),
        4 => random::program(rng.u64(..), 2).into(),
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
    let (mut programs, mut errors, mut slowest) = (0, 0, Duration::ZERO);
    for seed in (0..).take_while(|seed| *seed < 2000 || Instant::now() < deadline) {
        let bytes = damaged(&mut Rng::with_seed(seed));
        let start = Instant::now();
        let source = Source::read("fuzz", &bytes[..]).unwrap();
        match source.text().and_then(parse) {
            Ok(program) => {
                programs += 1;
                let printed: String = program.iter().map(ToString::to_string).collect();
                assert_eq!(parse(&printed).unwrap(), program, "seed {seed}");
                exercise(&program);
            }
            Err(error) => {
                errors += 1;
                let report = source.report(&error);
                assert!(!report.contains("further on"), "seed {seed}: {report}");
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

/// Types and translates `program`, and checks that its first phrase evaluates as it reduces.
fn exercise(program: &[Phrase]) {
    let (term, levels) = (&program[0].term, System::levels(program));
    if let Ok(continued) = cps(term, levels)
        && levels == 1
    {
        assert_eq!(back(&continued).unwrap(), anf(term).unwrap(), "{term}");
    }
    let Ok(program) = resolve(program) else {
        return;
    };
    for system in [System::Atm, System::Hierarchy(2), System::Classifiers] {
        let mut checker = Checker::new(system);
        _ = program
            .iter()
            .try_for_each(|phrase| checker.infer(phrase).map(drop));
    }
    let term = &program[0].term;
    let expected = observe(reduce(term).1);
    if expected != Err(Fault::Limit) {
        assert_eq!(observe(evaluate(term)), expected, "{term}");
    }
}

/// No type system has both families of operators, but they run together.
#[test]
fn shift_and_shift0_mix() {
    for seed in 0..cases(200) {
        let text = random::program(seed, 2).replace("shift@1", "shift0");
        exercise(&parse(&text.replacen("reset@1", "reset0", 1)).unwrap());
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
    ];
    for seed in 0..cases(500) {
        let mut rng = Rng::with_seed(seed);
        let opening: Vec<_> = (0..rng.u32(1..5))
            .map(|_| rng.choice(pieces).unwrap())
            .collect();
        let text = format!("{} ", opening.join(" ")).repeat(60) + "with";
        let error = parse(&text).unwrap_err();
        assert!(!error.message.contains("further on"), "{text}: {error}");
    }
}
