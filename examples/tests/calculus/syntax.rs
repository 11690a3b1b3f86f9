//! Printing then parsing gives the same term.

use std::rc::Rc;

use ctl_examples::calculus::Span;
use ctl_examples::calculus::syntax::{
    Arm, Binary, Constructor, Direction, Effect, Head, Kind, Literal, Term, Type, Unary, parse,
};
use fastrand::Rng;

use crate::support::{cases, term};

/// Any tree that has a spelling, however little sense it makes.
pub fn tree(seed: u64, depth: u32) -> Term {
    let rng = Rng::with_seed(seed);
    let constructors = ["None", "Some ()"].map(|text| match term(text).kind() {
        Kind::Construct(constructor, _) => constructor.clone(),
        _ => panic!("`{text}` has no constructor"),
    });
    let tree = Trees {
        rng,
        count: 0,
        constructors,
    }
    .term(depth);
    // With no tuple, it might be read as a program of version 1, in which `None` is a variable.
    at(Kind::Tuple(vec![tree, at(Kind::Literal(Literal::Unit))]))
}

struct Trees {
    rng: Rng,
    /// Variables so far, since those of a pattern must differ.
    count: u32,
    /// `None` and `Some`.
    constructors: [Rc<Constructor>; 2],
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
            (Head::Ref, 1),
            (Head::Data("option".into()), 1),
            (Head::Tuple, 2),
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
        match self.rng.u32(..12) {
            4 if depth > 0 => at(Kind::Tuple(vec![
                self.pattern(depth - 1),
                self.pattern(depth - 1),
            ])),
            5 if depth > 0 => at(Kind::Construct(
                self.constructors[1].clone(),
                Some(self.pattern(depth - 1)),
            )),
            6 if depth > 0 => at(Kind::As(self.pattern(depth - 1), self.variable())),
            7 if depth > 0 => {
                let side = self.pattern(depth - 1);
                at(Kind::Or(side.clone(), side))
            }
            8 => at(Kind::Construct(self.constructors[0].clone(), None)),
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

    fn arm(&mut self, depth: u32) -> Arm {
        Arm {
            pattern: self.pattern(2),
            body: self.term(depth),
        }
    }

    fn arms(&mut self, depth: u32) -> Vec<Arm> {
        let guarded = |this: &mut Self| match (this.arm(depth), this.rng.u32(..4)) {
            (Arm { pattern, body }, 0) => Arm {
                pattern,
                body: at(Kind::When(this.term(depth), body)),
            },
            (arm, _) => arm,
        };
        (0..self.rng.u32(1..=3)).map(|_| guarded(self)).collect()
    }

    fn terms(&mut self, count: u32, depth: u32) -> Vec<Term> {
        (0..count).map(|_| self.term(depth)).collect()
    }

    fn term(&mut self, depth: u32) -> Term {
        let Some(d) = depth.checked_sub(self.rng.u32(1..=2)) else {
            return self.leaf();
        };
        let (level, pattern) = (self.rng.u32(1..=3), self.variable());
        at(match self.rng.u32(..36) {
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
            9 => Kind::Let(self.term(d), self.arm(d)),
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
            18 | 19 => Kind::Sequence(self.term(d), self.term(d)),
            20 => Kind::Tuple(self.terms(level + 1, d)),
            21 => Kind::Construct(self.constructors[1].clone(), Some(self.term(d))),
            22 => Kind::Try(self.term(d), self.arms(d)),
            23 => {
                let direction = if level == 1 {
                    Direction::Down
                } else {
                    Direction::Up
                };
                Kind::For(
                    direction,
                    self.term(d),
                    self.term(d),
                    Arm {
                        pattern,
                        body: self.term(d),
                    },
                )
            }
            24 => Kind::While(self.term(d), self.term(d)),
            25 => Kind::Effect(Effect::Array, self.terms(level - 1, d)),
            26 => Kind::Effect(Effect::Get, self.terms(1, d)),
            27 => Kind::Effect(Effect::Set, self.terms(2, d)),
            28 => Kind::Effect(Effect::GetItem, self.terms(2, d)),
            29 => Kind::Effect(Effect::SetItem, self.terms(3, d)),
            30 => {
                let pattern = at(Kind::Together(vec![pattern, self.pattern(2)]));
                Kind::Let(
                    at(Kind::Together(self.terms(2, d))),
                    Arm {
                        pattern,
                        body: self.term(d),
                    },
                )
            }
            31 => {
                let names = at(Kind::Together(vec![pattern, self.variable()]));
                let functions = at(Kind::Together(vec![
                    at(Kind::Fun(self.arms(d))),
                    at(Kind::Fun(self.arms(d))),
                ]));
                return names.let_rec(&names, functions, self.term(d));
            }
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
    for seed in 0..cases(1000) {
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
        ("if a then b; c", "(if a then b else ()); c"),
        (
            "if a then if b then c else d",
            "if a then (if b then c else d) else ()",
        ),
        (
            "if a then r := b, c else d",
            "if a then (r := (b, c)) else d",
        ),
        ("begin a; b; end; begin end", "(a; b); ()"),
        ("[let x = 1 in x; 2]", "[(let x = 1 in (x; 2))]"),
        (
            "[fun x -> x; f], [|match a with _ -> b; c|]",
            "([(fun x -> (x; f))], [|(match a with _ -> (b; c))|])",
        ),
        ("[if a then b else c; d]", "[(if a then b else c); d]"),
        ("f !r.(0) a.(1).(2)", "f ((!r).(0)) ((a.(1)).(2))"),
        (
            "function a, 1 | 1, a as p -> p",
            "function ((a, 1) | (1, a)) as p -> p",
        ),
        (
            "function a as b, Some _ :: c -> c",
            "function ((a as b), ((Some _) :: c)) -> c",
        ),
        (
            "map Some, reset f",
            "(map (fun x -> Some x), reset (fun () -> f ()))",
        ),
        ("reset (f 1)", "(fun x -> reset (fun () -> x ())) (f 1)"),
        (
            "reset0 (1 + shift0 k -> a; b)",
            "reset0 (fun () -> 1 + shift0 (fun k -> a; b))",
        ),
        (
            "reset0 let x = 1 in reset0 shift0 _ -> x",
            "reset0 (let x = 1 in reset0 (shift0 (fun _ -> x)))",
        ),
        (
            ".<for i = 3 to 7 do a[i] ← 0>.",
            ".<for i = 3 to 7 do a.(i) <- 0 done>.",
        ),
        ("a[i, j] <- a[i]", "a.(i).(j) <- a [i]"),
    ] {
        assert_eq!(term(sugar), term(plain));
    }
}

#[test]
fn declarations_print_as_they_are_read() {
    for text in [
        "type ('a, 'b) t = A | B of 'a * (int / 'b -> u / 'b) and u = (int, bool) t list;;",
        "exception Bad of string * int option;;",
        "#answer \"none\";;",
        "let (a, Some b) = f 1 and c = 2;;",
        "let rec f = fun x -> g x and g = fun y -> f y;;",
    ] {
        assert_eq!(parse(text).unwrap()[0].to_string(), text);
    }
}

#[test]
fn text_from_a_pdf_reads_as_it_was_meant() {
    for (pasted, plain) in [
        (
            "fun (f’ : ’a ∗ ‘b → int) −> 2 ∗ 3 − 1 – f’ x",
            "fun (f' : 'a * 'b -> int) -> 2 * 3 - 1 - f' x",
        ),
        (
            "(∗ a (∗ nested ∗) comment ∗) 1 ≤ 2 ∣∣ 1 ≠ 2",
            "1 <= 2 || 1 <> 2",
        ),
        ("“a” ˆ ”b” ˆ \"“−’ﬁ”\"", "\"a\" ^ \"b\" ^ \"“−’ﬁ”\""),
        (
            "let ﬁrst = １２ in （first，\u{a0}.<.˜c>.）",
            "let first = 12 in (first, .<.~c>.)",
        ),
        ("#\u{3000}1\u{200b} + 1 ;;\n#\n\u{1a}", "1 + 1"),
    ] {
        assert_eq!(term(pasted), term(plain));
    }
}

#[test]
fn a_comment_may_hold_strings_and_stray_quotes() {
    for comment in [
        r#"(* "*)" *)"#,
        r#"(* "(*" "\"*)" *)"#,
        r#"(* a 5" nail *)"#,
        "(* 5\" *)\n(* 6\" *)",
        "(* \"*)\n\" *)",
        r#"(* '"' *)"#,
    ] {
        assert_eq!(
            term(&format!("{comment} 1, \"x\" (* \"y\" *)")),
            term("1, \"x\""),
            "{comment}"
        );
    }
}
