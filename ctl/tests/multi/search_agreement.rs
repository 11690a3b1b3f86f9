//! `search` against `multi` and the copying machine, on random searches.

use std::cell::RefCell;
use std::ops::ControlFlow::{Break, Continue};
use std::rc::Rc;

use ctl::search::{Search, solutions};
use fastrand::Rng;

use crate::agreement::{check, programs};
use crate::machine::{Machine, Operator, Tag, Term, mix, stops};

/// Where choices and failures go, and where a cut does.
const CHOICES: Tag = (0, 1);
const CUTS: Tag = (1, 1);

#[derive(Debug)]
enum Goal {
    Int(i64),
    Var(usize),
    /// Among so many, of which the iterator may not know the number.
    Choose(i64, bool),
    Mix(Box<Goal>, Box<Goal>),
    Let(Box<Goal>, Box<Goal>),
    IfEven(Box<Goal>, Box<Goal>, Box<Goal>),
    Print(Box<Goal>),
    /// By `iterate`, or by `fold`.
    Loop(u32, Box<Goal>, Box<Goal>, bool),
    Call(Box<Goal>),
    /// Gives -1 if there is no solution.
    First(Box<Goal>),
}

fn solve(s: &mut Search, goal: &Goal, env: &[i64], output: &RefCell<Vec<i64>>) -> Option<i64> {
    let plain = |s: &mut Search, goal| solve(s, goal, env, output);
    let with = |s: &mut Search, goal, value| solve(s, goal, &[env, &[value]].concat(), output);
    match goal {
        Goal::Int(n) => Some(*n),
        Goal::Var(index) => Some(env[env.len() - 1 - index]),
        Goal::Choose(count, true) => s.choose((0..9).filter(|n| n < count)),
        Goal::Choose(count, false) => s.choose(0..*count),
        Goal::Mix(a, b) => Some(mix(plain(s, a)?, plain(s, b)?)),
        Goal::Let(value, body) => plain(s, value).and_then(|value| with(s, body, value)),
        Goal::IfEven(test, yes, no) => {
            plain(s, test).and_then(|n| plain(s, if n % 2 == 0 { yes } else { no }))
        }
        Goal::Print(goal) => plain(s, goal).inspect(|&n| s.once(|| output.borrow_mut().push(n))),
        Goal::Loop(rounds, start, body, true) => {
            let start = plain(s, start)?;
            s.iterate((*rounds, start), |s, (left, n)| match stops(left, n) {
                true => Some(Break(n)),
                false => Some(Continue((left - 1, with(s, body, n)?))),
            })
        }
        Goal::Loop(rounds, start, body, false) => {
            let start = plain(s, start)?;
            s.fold(0..*rounds, start, |s, n, _| {
                if stops(1, n) {
                    Some(n)
                } else {
                    with(s, body, n)
                }
            })
        }
        Goal::Call(goal) => s.call(|s| plain(s, goal)),
        Goal::First(goal) => s.first(|s| plain(s, goal)).or(Some(-1)),
    }
}

/// The same goal, with the handlers written out.
fn term(goal: &Goal) -> Rc<Term> {
    let int = |n| Rc::new(Term::Int(n));
    Rc::new(match goal {
        Goal::Int(n) => Term::Int(*n),
        Goal::Var(index) => Term::Var(*index),
        Goal::Choose(0, _) => Term::Abort(CHOICES, int(0)),
        Goal::Choose(count, detaches) => {
            let resume = |n| Rc::new(Term::Apply(Rc::new(Term::Var(0)), int(n)));
            let each =
                (0..*count).fold(int(0), |before, n| Rc::new(Term::Apply(before, resume(n))));
            let shift0 = Operator {
                handler_is_inside: false,
                restores: true,
                detaches: *detaches,
            };
            Term::Capture(shift0, CHOICES, each)
        }
        Goal::Mix(a, b) => Term::Apply(term(a), term(b)),
        Goal::Let(value, body) => Term::Let(term(value), term(body)),
        Goal::IfEven(test, yes, no) => Term::IfEven(term(test), term(yes), term(no)),
        Goal::Print(goal) => Term::Print(term(goal)),
        Goal::Loop(rounds, start, body, _) => Term::Loop(*rounds, term(start), term(body)),
        Goal::Call(goal) => return term(goal),
        Goal::First(goal) => {
            let search = Rc::new(Term::Reset(CHOICES, Rc::new(Term::Abort(CUTS, term(goal)))));
            Term::Reset(CUTS, Rc::new(Term::Let(search, int(-1))))
        }
    })
}

fn random_goal(random: &mut Rng, depth: u32, bound: usize) -> Box<Goal> {
    let (number, flag) = (random.i64(0..12), random.bool());
    let kind = random.u32(if depth == 0 { 0..4 } else { 2..17 });
    let mut sub = |binds| random_goal(random, depth.saturating_sub(1), bound + binds);
    Box::new(match kind {
        0 | 1 if bound > 0 => Goal::Var(number as usize % bound),
        0 | 1 => Goal::Int(number),
        2..=4 => Goal::Choose([0, 1, 2, 2, 2, 3][number as usize % 6], flag),
        5 | 6 => Goal::Mix(sub(0), sub(0)),
        7 => Goal::Let(sub(0), sub(1)),
        8 | 9 => Goal::IfEven(sub(0), sub(0), sub(0)),
        10 | 11 => Goal::Print(sub(0)),
        12..=14 => Goal::Loop(number as u32 % 4, sub(0), sub(1), flag),
        15 => Goal::Call(sub(0)),
        _ => Goal::First(sub(0)),
    })
}

#[test]
fn search_agrees_with_multi_and_with_copying() {
    let (mut random, programs) = (Rng::with_seed(0x5EA2C4), programs() / 3);
    let (mut finished, mut with_several) = (0, 0);
    for _ in 0..programs {
        let goal = random_goal(&mut random, 4, 0);
        let program = Rc::new(Term::Reset(CHOICES, Rc::new(Term::Print(term(&goal)))));
        let Some(expected) = Machine::default().run(&program) else {
            continue;
        };
        check(&program, &expected);
        let output = RefCell::default();
        let found = solutions(|s| solve(s, &goal, &[], &output));
        let count = found
            .map(|solution| output.borrow_mut().push(solution))
            .count();
        assert_eq!(output.take(), expected.1, "{goal:?}");
        finished += 1;
        with_several += usize::from(count > 3);
    }
    println!("{finished} searches agree, and {with_several} have more than three solutions");
    assert!(finished > programs * 3 / 4 && with_several > programs / 8);
}
