//! Programs with labels, places, destructors and open types. Each gives a number, a grid that it
//! has written to, and a log of its effects and drops.

use std::io::{BufWriter, PipeWriter};

use ctl::stage::{Code, Mut, Prompt, code, genlet, genlet_mut, reset0, shift0_with};
use fastrand::Rng;

use crate::batch::Batch;

/// A number in the log. A *note* is a value that logs its tag as it is dropped.
type Tag = u8;
type Grid = [[i64; 2]; 2];

enum Term {
    /// An open expression for a constant, or a look-up in a lifted table.
    Constant(usize),
    Variable(usize),
    /// Leaves for the label with this number, counted from the outermost.
    Jump(usize),
    Subtract(Box<[Term; 2]>),
    IfEven(Box<[Term; 3]>),
    /// Leaves a note as a temporary.
    Temporary(Tag, Box<Term>),
    After(Box<Statement>, Box<Term>),
    /// A labelled block, whose jump gives 77.
    Labelled(Box<Term>),
    Point(Vec<Let>, Box<Term>),
    Cell(Box<Row>, Box<Term>),
    Contains(Box<Row>, Box<Term>),
}

enum Statement {
    Log(Tag),
    /// Drops a note, which is the value of a block.
    Discard(Vec<Let>, Tag, Tag),
    Hold(Tag, Box<Statement>),
    Sequence(Join, Vec<Statement>),
    /// Runs twice while the term is not 5. It has two jumps: `break`, then `continue`.
    While(Term, Box<Statement>),
    Evaluate(Term),
    Write(Write, Row, Term, Term),
}

#[derive(Clone, Copy)]
enum Join {
    Collect,
    FoldLeft,
    FoldRight,
}

#[derive(Clone, Copy)]
enum Write {
    Assign,
    Add,
    Method,
    Pattern,
}

/// A row of the grid, under inserted lets.
struct Row(Vec<Let>, Term);

enum Let {
    Number(Insertion, Term),
    Note(Tag),
}

#[derive(Clone, Copy)]
enum Insertion {
    Genlet,
    GenletMut,
    Shift,
}

const CONSTANTS: [i64; 5] = [1 << 40, 0, -1, 3, 2];

/// What a random program may use at some point.
#[derive(Clone, Copy)]
struct Budget {
    depth: u32,
    variables: usize,
    jumps: usize,
    /// Not while Rust has a row borrowed.
    may_touch_grid: bool,
}

impl Budget {
    fn deeper(self) -> Self {
        let depth = self.depth.saturating_sub(1);
        Self { depth, ..self }
    }

    fn with_jumps(self, more: usize) -> Self {
        let jumps = self.jumps + more;
        Self { jumps, ..self }
    }

    fn off_the_grid(self) -> Self {
        let may_touch_grid = false;
        Self {
            may_touch_grid,
            ..self
        }
    }

    fn term(self, random: &mut Rng) -> Term {
        let mut inner = self.deeper();
        match random.u8(if self.depth == 0 { 0..3 } else { 2..14 }) {
            0 => Term::Constant(random.usize(..CONSTANTS.len())),
            3 if self.jumps > 0 => Term::Jump(random.usize(..self.jumps)),
            4 => Term::Subtract(Box::new([(); 2].map(|()| inner.term(random)))),
            5 => Term::IfEven(Box::new([(); 3].map(|()| inner.term(random)))),
            6 | 7 => Term::Temporary(random.u8(..), inner.term(random).into()),
            8 | 9 => Term::After(inner.statement(random).into(), inner.term(random).into()),
            10 => Term::Labelled(inner.with_jumps(1).term(random).into()),
            11 => Term::Point(inner.lets(random, true), inner.term(random).into()),
            choice @ (12 | 13) if self.may_touch_grid => {
                let read = if choice == 12 {
                    Term::Cell
                } else {
                    Term::Contains
                };
                read(
                    inner.row(random, false).into(),
                    inner.off_the_grid().term(random).into(),
                )
            }
            _ => Term::Variable(random.usize(..self.variables)),
        }
    }

    fn statement(self, random: &mut Rng) -> Statement {
        let mut inner = self.deeper();
        match random.u8(if self.depth == 0 { 0..2 } else { 1..10 }) {
            1 => Statement::Discard(inner.lets(random, true), random.u8(..), random.u8(..)),
            2 => Statement::Hold(random.u8(..), inner.statement(random).into()),
            3 | 4 => {
                let join = random.choice([Join::Collect, Join::FoldLeft, Join::FoldRight]);
                let steps = (0..random.u8(..4)).map(|_| inner.statement(random));
                Statement::Sequence(join.unwrap(), steps.collect())
            }
            5 => {
                let inner = inner.with_jumps(2);
                Statement::While(inner.term(random), inner.statement(random).into())
            }
            6 => Statement::Evaluate(inner.term(random)),
            7.. if self.may_touch_grid => {
                let how = random.choice([Write::Assign, Write::Add, Write::Method, Write::Pattern]);
                let [column, value] = match how {
                    Some(Write::Assign | Write::Add) => [inner.off_the_grid(), inner],
                    _ => [inner.off_the_grid(); 2],
                };
                let row = inner.row(random, !matches!(how, Some(Write::Method)));
                Statement::Write(how.unwrap(), row, column.term(random), value.term(random))
            }
            _ => Statement::Log(random.u8(..)),
        }
    }

    /// Lets inside the receiver of a method may outlast the call, so those must hold no notes.
    fn row(mut self, random: &mut Rng, may_hold_notes: bool) -> Row {
        Row(self.lets(random, may_hold_notes), self.term(random))
    }

    fn lets(&mut self, random: &mut Rng, may_hold_notes: bool) -> Vec<Let> {
        let ways = [Insertion::Genlet, Insertion::GenletMut, Insertion::Shift];
        let one = |_| {
            if may_hold_notes && random.bool() {
                return Let::Note(random.u8(..));
            }
            let value = self.deeper().term(random);
            self.variables += 1;
            Let::Number(random.choice(ways).unwrap(), value)
        };
        (0..2).map(one).collect()
    }
}

/// Evaluates programs by the rules of Rust 2024.
#[derive(Default)]
struct Machine {
    grid: Grid,
    log: Vec<Tag>,
    variables: Vec<i64>,
    jumps: usize,
    /// The live notes, in variables and temporaries alike.
    notes: Vec<Tag>,
}

/// A result, or the number of a jump that is under way.
type Flow<T> = Result<T, usize>;

impl Machine {
    fn scope<T>(&mut self, inside: impl FnOnce(&mut Self) -> Flow<T>) -> Flow<T> {
        let (notes, variables, jumps) = (self.notes.len(), self.variables.len(), self.jumps);
        let flow = inside(self);
        self.log.extend(self.notes.drain(notes..).rev());
        self.variables.truncate(variables);
        self.jumps = jumps;
        flow
    }

    fn alone(&mut self, term: &Term) -> Flow<i64> {
        self.scope(|it| it.term(term))
    }

    fn term(&mut self, term: &Term) -> Flow<i64> {
        match term {
            Term::Constant(index) => Ok(CONSTANTS[*index]),
            Term::Variable(index) => Ok(self.variables[*index]),
            Term::Jump(jump) => Err(*jump),
            Term::Subtract(parts) => Ok(self.term(&parts[0])?.wrapping_sub(self.term(&parts[1])?)),
            Term::IfEven(parts) => {
                let is_even = self.alone(&parts[0])? % 2 == 0;
                self.alone(&parts[if is_even { 1 } else { 2 }])
            }
            Term::Temporary(tag, rest) => {
                self.notes.push(*tag);
                self.term(rest)
            }
            Term::After(first, rest) => self.statement(first).and_then(|()| self.alone(rest)),
            Term::Labelled(body) => {
                let own = self.jumps;
                let flow = self.scope(|it| {
                    it.jumps += 1;
                    it.term(body)
                });
                if flow == Err(own) { Ok(77) } else { flow }
            }
            Term::Point(lets, body) => self.scope(|it| it.lets(lets).and_then(|()| it.term(body))),
            Term::Cell(row, column) => {
                let (row, column) = (self.row(row)?, self.term(column)?);
                Ok(self.grid[row][column as usize % 2])
            }
            Term::Contains(row, value) => {
                let (row, value) = (self.row(row)?, self.term(value)?);
                Ok(self.grid[row].contains(&value).into())
            }
        }
    }

    fn statement(&mut self, statement: &Statement) -> Flow<()> {
        self.scope(|it| {
            match statement {
                Statement::Log(tag) => it.log.push(*tag),
                Statement::Discard(lets, temporary, value) => {
                    it.scope(|it| it.lets(lets).map(|()| it.notes.push(*temporary)))?;
                    it.log.push(*value);
                }
                Statement::Hold(tag, rest) => {
                    it.notes.push(*tag);
                    it.statement(rest)?;
                }
                Statement::Sequence(_, steps) => {
                    steps.iter().try_for_each(|step| it.statement(step))?
                }
                Statement::While(test, body) => {
                    let (leave, next) = (it.jumps, it.jumps + 1);
                    it.jumps += 2;
                    for _ in 0..2 {
                        match it.alone(test).and_then(|n| {
                            if n == 5 {
                                Err(leave)
                            } else {
                                it.statement(body)
                            }
                        }) {
                            Err(jump) if jump == leave => break,
                            Err(jump) if jump != next => return Err(jump),
                            _ => {}
                        }
                    }
                }
                Statement::Evaluate(term) => _ = it.term(term)?,
                Statement::Write(how @ (Write::Assign | Write::Add), row, column, value) => {
                    let (value, row, column) = (it.term(value)?, it.row(row)?, it.term(column)?);
                    let cell = &mut it.grid[row][column as usize % 2];
                    *cell = value.wrapping_add(if let Write::Add = how { *cell } else { 0 });
                }
                Statement::Write(Write::Method, row, column, value) => {
                    let (row, column, value) = (it.row(row)?, it.term(column)?, it.term(value)?);
                    it.grid[row][column as usize % 2..].fill(value);
                }
                Statement::Write(Write::Pattern, row, _, value) => {
                    let (row, value) = (it.row(row)?, it.term(value)?);
                    it.grid[row][1] = value;
                }
            }
            Ok(())
        })
    }

    fn row(&mut self, Row(lets, index): &Row) -> Flow<usize> {
        self.scope(|it| {
            it.lets(lets)
                .and_then(|()| Ok(it.term(index)? as usize % 2))
        })
    }

    fn lets(&mut self, lets: &[Let]) -> Flow<()> {
        for binding in lets {
            match binding {
                Let::Note(tag) => self.notes.push(*tag),
                Let::Number(_, value) => {
                    let value = self.alone(value)?;
                    self.variables.push(value);
                }
            }
        }
        Ok(())
    }
}

type Int<'g> = Code<'g, i64>;
type MakeNote = &'static dyn Fn(Tag) -> BufWriter<PipeWriter>;

/// What the code at `'g` can use. Every label is `'a`, and every written variable `n`.
#[derive(Clone)]
struct Context<'g> {
    note: Code<'g, MakeNote>,
    grid: Mut<'g, Grid>,
    variables: Vec<Int<'g>>,
    jumps: Vec<Int<'g>>,
}

impl<'g> Context<'g> {
    fn with_jumps<'b>(&self, jumps: &[Int<'b>]) -> Context<'b>
    where
        'g: 'b,
    {
        let mut inner: Context<'b> = self.clone();
        inner.jumps.extend(jumps);
        inner
    }

    fn term(&self, term: &Term) -> Int<'g> {
        let note = self.note;
        match term {
            Term::Constant(0) => code!(const { 1 << 40 }),
            Term::Constant(1) => code!(Default::default()),
            Term::Constant(2) => code!(-1_i8 as _),
            Term::Constant(index) => code!(#(CONSTANTS.to_vec())[#(*index)]),
            Term::Variable(index) => self.variables[*index],
            Term::Jump(jump) => self.jumps[*jump],
            Term::Subtract(parts) => {
                code!(#(self.term(&parts[0])).wrapping_sub(#(self.term(&parts[1]))))
            }
            Term::IfEven(parts) => {
                let [test, even, odd] = parts.each_ref().map(|part| self.term(part));
                code!(if test % 2 == 0 { even } else { odd })
            }
            Term::Temporary(tag, rest) => {
                code!(#note(#(*tag)).buffer().len() as i64 * #(self.term(rest)))
            }
            Term::After(first, rest) => code!(#(self.statement(first)); #(self.term(rest))),
            Term::Labelled(body) => {
                code!('a: { #(self.with_jumps(&[code!(break 'a 77)]).term(body)) })
            }
            Term::Point(lets, body) => reset0(|p| self.inserting(p, lets).term(body)),
            Term::Cell(row, column) => code!(#(self.row(row))[#(self.term(column)) as usize % 2]),
            Term::Contains(row, value) => {
                code!(#(self.row(row)).contains(&#(self.term(value))) as i64)
            }
        }
    }

    fn statement(&self, statement: &Statement) -> Code<'g, ()> {
        let note = self.note;
        match statement {
            Statement::Log(tag) => code!(drop(#note(#(*tag)))),
            Statement::Discard(lets, temporary, value) => code!(#(reset0(|p| {
                self.inserting(p, lets);
                code!(#note(#note(#(*temporary)).buffer().len() as u8 * #(*value)))
            }));),
            Statement::Hold(tag, rest) => code!(let _n = #note(#(*tag)); #(self.statement(rest));),
            Statement::Sequence(join, steps) => {
                let steps = steps.iter().map(|step| self.statement(step));
                match join {
                    Join::Collect => steps.collect(),
                    Join::FoldLeft => steps.fold(code!(), |earlier, step| code!(#earlier; #step;)),
                    Join::FoldRight => steps.rfold(code!(), |later, step| code!(#step; #later)),
                }
            }
            Statement::While(test, body) => code!(
                let mut n: u8 = 0;
                'a: while ({ n += 1; n < 3 }) && #(self.with_jumps(&[code!(break 'a), code!(continue 'a)]).term(test)) != 5 {
                    #(self.with_jumps(&[code!(break 'a), code!(continue 'a)]).statement(body));
                }
            ),
            Statement::Evaluate(term) => code!(#(self.term(term));),
            Statement::Write(how, row, column, value) => {
                let (row, column, value) = (self.row(row), self.term(column), self.term(value));
                match how {
                    Write::Assign => code!(row[column as usize % 2] = value),
                    Write::Add => code!(row[column as usize % 2] += value),
                    Write::Method => code!(row[column as usize % 2..].fill(value)),
                    Write::Pattern => code!(let [_, ref mut n] = row; *n = value;),
                }
            }
        }
    }

    fn row(&self, Row(lets, index): &Row) -> Code<'g, [i64; 2]> {
        let grid = self.grid;
        reset0(|p| code!(grid[{ #(self.inserting(p, lets).term(index)) as usize % 2 }]))
    }

    fn inserting<'p, R>(&self, p: Prompt<'p, 'g, '_, R>, lets: &[Let]) -> Context<'p> {
        let (mut inner, note): (Context<'p>, _) = (self.clone(), self.note);
        for binding in lets {
            match binding {
                Let::Note(tag) => _ = genlet(p, code!(#note(#(*tag)))),
                Let::Number(how, value) => {
                    let value = inner.term(value);
                    inner.variables.push(match how {
                        Insertion::Genlet => genlet(p, value),
                        Insertion::GenletMut => code!(#(genlet_mut(p, value))),
                        Insertion::Shift => {
                            shift0_with(p, value, |k, e| code!(let n = e; #(k.throw(n))))
                        }
                    });
                }
            }
        }
        inner
    }
}

type Program = fn(i64) -> (i64, Grid, Vec<Tag>);

fn generate(term: &Term) -> Code<'static, Program> {
    code!(|n: i64| {
        let pipe = std::io::pipe().unwrap();
        let mut grid: [[i64; 2]; 2] = [[0; 2]; 2];
        let result: i64 = {
            let log = pipe.1;
            let note: &dyn Fn(u8) -> std::io::BufWriter<std::io::PipeWriter> = &move |tag| {
                let mut note = std::io::BufWriter::new(log.try_clone().unwrap());
                std::io::Write::write_all(&mut note, &[tag]).unwrap();
                note
            };
            #(Context { note, grid, variables: vec![n], jumps: Vec::new() }.term(term))
        };
        (result, grid, std::io::Read::bytes(pipe.0).map(Result::unwrap).collect())
    })
}

#[test]
fn effects_happen_in_the_order_that_an_evaluator_gives() {
    let budget = Budget {
        depth: 4,
        variables: 1,
        jumps: 0,
        may_touch_grid: true,
    };
    let (mut batch, mut events, mut writes) = (Batch::default(), 0, 0);
    for mut random in super::seeds(60) {
        let steps = (0..3).map(|_| budget.statement(&mut random)).collect();
        let steps = Statement::Sequence(Join::Collect, steps);
        let term = Term::After(steps.into(), budget.term(&mut random).into());
        let inputs = [2, 7];
        let expected = inputs.map(|n| {
            let mut machine = Machine {
                variables: vec![n],
                ..Machine::default()
            };
            let result = machine.alone(&term).unwrap();
            events += machine.log.len();
            writes += usize::from(machine.grid != Grid::default());
            (result, machine.grid, machine.log)
        });
        batch.expect(code!(#inputs.map(#(generate(&term)))), expected);
    }
    assert!(
        events > 500 && writes > 50,
        "{events} events, {writes} grids written"
    );
    batch.run();
}
