//! Printing then parsing gives the same term, and no input makes the parser panic.

use std::time::{Duration, Instant};

use ctl_examples::calculus::Span;
use ctl_examples::calculus::source::Source;
use ctl_examples::calculus::syntax::{Arm, Binary, Head, Kind, Literal, Term, Type, Unary, parse};
use fastrand::Rng;

use crate::random;
use crate::support::{cases, term};

/// Any tree that has a spelling, however little sense it makes.
struct Trees {
    rng: Rng,
    /// Variables so far, since those of a pattern must differ.
    count: u32,
}

fn at(kind: Kind) -> Term {
    Term::new(kind, Span::from(0..0))
}

impl Trees {
    fn variable(&mut self) -> Term {
        self.count += 1;
        at(Kind::Var(format!("x{}'", self.count).as_str().into()))
    }

    fn leaf(&mut self) -> Term {
        at(Kind::Literal(match self.rng.u32(..8) {
            0 => Literal::Unit,
            1 => Literal::Nil,
            2 => Literal::Bool(self.rng.bool()),
            3 => Literal::Int([0, 1, -1, i64::MIN, i64::MAX][self.rng.usize(..5)]),
            4 => Literal::String(["", "(* \"\\", "\n\r\té"][self.rng.usize(..3)].into()),
            _ => return self.variable(),
        }))
    }

    fn ty(&mut self, depth: u32) -> Type {
        let shapes = [
            (Head::Int, 0),
            (Head::List, 1),
            (Head::Code, 1),
            (Head::Arrow, 2),
            (Head::Modifier, 4),
        ];
        match self.rng.choice(shapes).filter(|_| depth > 0) {
            Some((head, arity)) => {
                Type::Con(head, (0..arity).map(|_| self.ty(depth - 1)).collect())
            }
            None => Type::Var("'a".into()),
        }
    }

    fn pattern(&mut self, depth: u32) -> Term {
        match self.rng.u32(..6) {
            0 => at(Kind::Wildcard),
            1 | 2 if depth > 0 => at(Kind::Binary(
                Binary::Cons,
                self.pattern(depth - 1),
                self.pattern(depth - 1),
            )),
            3 if depth > 0 => at(Kind::Annotated(self.pattern(depth - 1), self.ty(2))),
            _ => self.leaf(),
        }
    }

    fn arms(&mut self, depth: u32) -> Vec<Arm> {
        (0..self.rng.u32(1..=3))
            .map(|_| Arm {
                pattern: self.pattern(2),
                body: self.term(depth),
            })
            .collect()
    }

    fn term(&mut self, depth: u32) -> Term {
        let Some(d) = depth.checked_sub(self.rng.u32(1..=2)) else {
            return self.leaf();
        };
        let (level, pattern) = (self.rng.u32(1..=3), self.variable());
        at(match self.rng.u32(..22) {
            0 | 1 => Kind::Fun(self.arms(d)),
            2 => Kind::Fix(Arm {
                pattern,
                body: at(Kind::Fun(self.arms(d))),
            }),
            3 => {
                let fix = Arm {
                    pattern: pattern.clone(),
                    body: at(Kind::Fun(self.arms(d))),
                };
                Kind::Let(
                    at(Kind::Fix(fix)),
                    Arm {
                        pattern,
                        body: self.term(d),
                    },
                )
            }
            4 | 5 => Kind::App(self.term(d), self.term(d)),
            6 | 7 => Kind::Unary(
                [Unary::Negate, Unary::Not, Unary::StringOfInt][level as usize - 1],
                self.term(d),
            ),
            8 => Kind::If(self.term(d), self.term(d), self.term(d)),
            9 => Kind::Let(self.term(d), self.arms(d).remove(0)),
            10 => Kind::Match(self.term(d), self.arms(d)),
            11 => Kind::Annotated(self.term(d), self.ty(3)),
            12 => Kind::Shift(level),
            13 => Kind::Reset(level, self.term(d)),
            14 if level == 1 => Kind::Shift0(Arm {
                pattern,
                body: self.term(d),
            }),
            14 if level == 2 => Kind::Reset0(self.term(d)),
            14 => Kind::Throw(pattern, self.term(d)),
            15 => Kind::Quote(self.term(d)),
            16 => Kind::Splice(self.term(d)),
            17 => Kind::Binary(Binary::Cons, self.term(d), self.term(d)),
            _ => Kind::Binary(
                self.rng.choice(Binary::ALL).unwrap(),
                self.term(d),
                self.term(d),
            ),
        })
    }
}

#[test]
fn printing_then_parsing_gives_the_same_term() {
    for seed in 0..cases(2000) {
        let tree = Trees {
            rng: Rng::with_seed(seed),
            count: 0,
        }
        .term(5);
        assert_eq!(term(&tree.to_string()), tree);
    }
}

#[test]
fn sugar_reads_as_what_it_stands_for() {
    for (sugar, plain) in [
        (
            "let f x (y : int) : int = x in f",
            "let f = fun x -> fun (y : int) -> (x : int) in f",
        ),
        (
            "a || b && c = d :: e",
            "if a then true else (if b then (c = (d :: e)) else false)",
        ),
        ("1 - 2 - 3 * - f x", "(1 - 2) - (3 * (-(f x)))"),
        ("f -1", "f - 1"),
        (
            "1 + if a then b else c + 2",
            "1 + (if a then b else (c + 2))",
        ),
        (
            "# [1; 1_0;] (* a (* nested *) \" comment *);;;;",
            "1 :: 10 :: []",
        ),
        ("function | x -> x", "fun x -> x"),
        ("map not", "map (fun x -> not x)"),
        (
            "reset@1 (fun _ -> shift@1 f) 1",
            "(reset (fun () -> shift f)) 1",
        ),
        (".<.~f .~x>.", ".<(.~f) (.~x)>."),
    ] {
        assert_eq!(term(sugar), term(plain));
    }
}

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
        _ => Trees {
            rng: rng.fork(),
            count: 0,
        }
        .term(4)
        .to_string()
        .into(),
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
                assert_eq!(
                    parse(&printed).ok(),
                    Some(program),
                    "seed {seed}: {printed}"
                );
            }
            Err(error) => {
                errors += 1;
                let report = source.report(&error);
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
