//! Programs that insert lets and other code at points, from under every kind of binder.

use ctl::stage::{Code, Prompt, code, genlet, hoist, reset0, shift0, shift0_with};
use fastrand::Rng;
use quote::ToTokens;

use crate::batch::Batch;

/// A program over wrapping integers. Variables are numbered from the outermost.
#[derive(Debug)]
enum Term {
    Number(i64),
    Variable(usize),
    Subtract(Box<[Term; 2]>),
    Multiply(Box<[Term; 2]>),
    IfEven(Box<[Term; 3]>),
    /// Gives the second term the first as a new variable.
    Bind(Binder, Box<[Term; 2]>),
    Hoist(Box<Term>),
    Reset(Box<Term>),
    /// Evaluates a term at the point with this number, among the variables of that point.
    Insert(usize, Insertion, Box<Term>),
}

#[derive(Clone, Copy, Debug)]
enum Binder {
    Let,
    Closure,
    Match,
    /// Adds up the body for the value and its successor.
    Loop,
    /// Binds while generating, so that each use is a copy of the code.
    Share,
}

#[derive(Clone, Copy, Debug)]
enum Insertion {
    Genlet,
    /// The point gives -1 if the value is a multiple of 5.
    Guard,
    /// The point gives the value less what it would have given.
    Subtract,
    /// The point gives three times as much, and the value goes up by one.
    Triple,
}

/// `points` holds the number of variables at each enclosing point.
fn random_term(random: &mut Rng, depth: u32, variables: usize, points: &[usize]) -> Term {
    let choice = if depth == 0 {
        random.u8(..3)
    } else {
        random.u8(2..16)
    };
    let mut other = random.fork();
    let mut term =
        |variables, points: &[usize]| random_term(&mut other, depth - 1, variables, points);
    match choice {
        0 => Term::Number(random.i64(-9..10)),
        1 | 2 => Term::Variable(random.usize(..variables)),
        3 => Term::Subtract(Box::new([(); 2].map(|()| term(variables, points)))),
        4 => Term::Multiply(Box::new([(); 2].map(|()| term(variables, points)))),
        5 => Term::IfEven(Box::new([(); 3].map(|()| term(variables, points)))),
        6..=9 => {
            use Binder::*;
            let parts = [term(variables, points), term(variables + 1, points)];
            Term::Bind(
                random.choice([Let, Closure, Match, Loop, Share]).unwrap(),
                Box::new(parts),
            )
        }
        10 | 11 => Term::Hoist(Box::new(term(variables, points))),
        13.. if !points.is_empty() => {
            use Insertion::*;
            let point = random.usize(..points.len());
            let how = random
                .choice([Genlet, Genlet, Guard, Subtract, Triple])
                .unwrap();
            Term::Insert(point, how, Box::new(term(points[point], &points[..=point])))
        }
        _ => Term::Reset(Box::new(term(variables, &[points, &[variables]].concat()))),
    }
}

/// The insertions at one point of `term`, in the order in which generating reaches them.
fn insertions<'t>(term: &'t Term, point: usize, found: &mut Vec<(Insertion, &'t Term)>) {
    let parts: &[Term] = match term {
        Term::Number(_) | Term::Variable(_) => &[],
        Term::Subtract(parts) | Term::Multiply(parts) | Term::Bind(_, parts) => &**parts,
        Term::IfEven(parts) => &**parts,
        // Inside an insertion further out, the same number means another point.
        Term::Insert(at, ..) if *at < point => &[],
        Term::Hoist(part) | Term::Reset(part) | Term::Insert(_, _, part) => {
            std::slice::from_ref(part)
        }
    };
    parts.iter().for_each(|part| insertions(part, point, found));
    if let Term::Insert(at, how, value) = term
        && *at == point
    {
        found.push((*how, value));
    }
}

fn evaluate(term: &Term, values: &[i64], points: &[usize]) -> i64 {
    let here = |term| evaluate(term, values, points);
    match term {
        Term::Number(n) => *n,
        Term::Variable(index) => values[*index],
        Term::Subtract(parts) => here(&parts[0]).wrapping_sub(here(&parts[1])),
        Term::Multiply(parts) => here(&parts[0]).wrapping_mul(here(&parts[1])),
        Term::IfEven(parts) => here(&parts[if here(&parts[0]) % 2 == 0 { 1 } else { 2 }]),
        Term::Bind(binder, parts) => {
            let body = |value| evaluate(&parts[1], &[values, &[value]].concat(), points);
            let value = here(&parts[0]);
            match binder {
                Binder::Loop => body(value).wrapping_add(body(value.wrapping_add(1))),
                _ => body(value),
            }
        }
        Term::Hoist(part) => here(part),
        Term::Reset(body) => {
            let mut found = Vec::new();
            insertions(body, points.len(), &mut found);
            let inside = |term| evaluate(term, values, &[points, &[values.len()]].concat());
            found
                .iter()
                .rfold(inside(body), |rest, (how, value)| match how {
                    Insertion::Guard if inside(value) % 5 == 0 => -1,
                    Insertion::Genlet | Insertion::Guard => rest,
                    Insertion::Subtract => inside(value).wrapping_sub(rest),
                    Insertion::Triple => rest.wrapping_mul(3),
                })
        }
        Term::Insert(point, how, value) => {
            let value = evaluate(value, &values[..points[*point]], &points[..=*point]);
            value.wrapping_add(matches!(how, Insertion::Triple).into())
        }
    }
}

type Int<'g> = Code<'g, i64>;

/// What the code can reach at `'g`.
#[derive(Clone, Copy)]
struct Context<'a, 'g> {
    variables: &'a [Int<'g>],
    points: usize,
    insert: &'a dyn Fn(usize, Insertion, &Term) -> Int<'g>,
    /// Whether `genlet` is replaced by its definition.
    is_by_definition: bool,
}

impl<'g> Context<'_, 'g> {
    fn generate(self, term: &Term) -> Int<'g> {
        match term {
            Term::Number(n) => code!(#(*n)),
            Term::Variable(index) => self.variables[*index],
            Term::Subtract(parts) => {
                code!(#(self.generate(&parts[0])) - #(self.generate(&parts[1])))
            }
            Term::Multiply(parts) => {
                code!(#(self.generate(&parts[0])) * #(self.generate(&parts[1])))
            }
            Term::IfEven(parts) => {
                let [test, even, odd] = parts.each_ref().map(|part| self.generate(part));
                code!(if test % 2 == 0 { even } else { odd })
            }
            Term::Bind(binder, parts) => {
                let (value, body) = (self.generate(&parts[0]), &parts[1]);
                match binder {
                    Binder::Let => code!(let x = value; #(self.under(x, body))),
                    Binder::Closure => code!((|x: i64| #(self.under(x, body)))(value)),
                    Binder::Match => code!(match (value,) { (t1,) => #(self.under(t1, body)) }),
                    Binder::Loop => code!(
                        let (mut x, x_1) = (0, value);
                        for y in [x_1, x_1 + 1] {
                            x += #(self.under(y, body));
                        }
                        x
                    ),
                    Binder::Share => self.under(value, body),
                }
            }
            Term::Hoist(part) => hoist(self.generate(part)),
            Term::Reset(body) => reset0(|p| self.at(p, body)),
            Term::Insert(point, how, value) => (self.insert)(*point, *how, value),
        }
    }

    fn under<'b>(self, variable: Int<'b>, body: &Term) -> Int<'b>
    where
        'g: 'b,
    {
        let inner = Context {
            variables: &[self.variables, &[variable]].concat(),
            insert: &|point, how, value| (self.insert)(point, how, value),
            points: self.points,
            is_by_definition: self.is_by_definition,
        };
        inner.generate(body)
    }

    fn at<'p>(self, p: Prompt<'p, 'g, '_, i64>, term: &Term) -> Int<'p> {
        let insert = |point, how, value: &Term| {
            if point < self.points {
                return (self.insert)(point, how, value) as Int<'p>;
            }
            let value = self.at(p, value);
            match how {
                Insertion::Genlet if !self.is_by_definition => genlet(p, value),
                Insertion::Genlet => shift0_with(p, value, |k, e| code!(let t = #e; #(k.throw(t)))),
                Insertion::Guard => shift0_with(
                    p,
                    value,
                    |k, e| code!(let x = e; if x % 5 == 0 { -1 } else { #(k.throw(x)) }),
                ),
                Insertion::Subtract => shift0_with(p, value, |k, e| code!(e - #(k.throw(e)))),
                Insertion::Triple => {
                    let one = shift0(p, |k| code!(let y = 1; #(k.throw(y)) * 3));
                    code!(value + one)
                }
            }
        };
        let inner = Context {
            variables: self.variables,
            insert: &insert,
            points: self.points + 1,
            is_by_definition: self.is_by_definition,
        };
        inner.generate(term)
    }
}

fn generate(term: &Term, is_by_definition: bool) -> Code<'static, fn(i64) -> i64> {
    code!(|x: i64| #(Context {
        variables: &[x],
        points: 0,
        insert: &|_, _, _| unreachable!("there is no point"),
        is_by_definition,
    }
    .generate(term)))
}

fn terms() -> impl Iterator<Item = Term> {
    super::seeds(150).map(|mut random| Term::Reset(Box::new(random_term(&mut random, 5, 1, &[1]))))
}

#[test]
fn random_programs_agree_with_an_interpreter() {
    let mut batch = Batch::default();
    for term in terms() {
        let (function, inputs) = (generate(&term, false), [-7, 2, 13]);
        let expected = inputs.map(|x| evaluate(&term, &[x], &[]));
        batch.expect(code!(#inputs.map(function)), expected);
    }
    batch.run();
}

#[test]
fn genlet_generates_what_its_definition_does() {
    let without_names = |code: Code<'static, _>| {
        let is_inserted =
            |word: &str| word.trim_matches(|c: char| c == '_' || c.is_numeric()) == "t";
        let source = code
            .into_token_stream()
            .to_string()
            .replace('(', "( ")
            .replace(')', " )");
        let source = source.replace('[', "[ ").replace(']', " ]");
        let words = source
            .split(' ')
            .map(|word| if is_inserted(word) { "t" } else { word });
        words.collect::<Vec<_>>().join(" ")
    };
    for term in terms() {
        let [direct, defined] = [false, true].map(|how| without_names(generate(&term, how)));
        assert_eq!(direct, defined, "{term:?}");
    }
}
