//! Printing then parsing gives the same term.

use ctl_examples::calculus::Span;
use ctl_examples::calculus::syntax::{Arm, Binary, Head, Kind, Literal, Term, Type, Unary};
use fastrand::Rng;

use crate::support::{cases, term};

/// Any tree that has a spelling, however little sense it makes.
pub fn tree(seed: u64, depth: u32) -> Term {
    let rng = Rng::with_seed(seed);
    Trees { rng, count: 0 }.term(depth)
}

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
        let tree = tree(seed, 5);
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
