//! A small language with every operator, and a machine for it that really copies its stack.

use std::rc::Rc;

/// A prompt's number, and a level.
pub type Tag = (usize, u32);

#[derive(Debug)]
pub enum Term {
    Int(i64),
    /// Counted from the innermost binder.
    Var(usize),
    Let(Rc<Term>, Rc<Term>),
    /// Resumes a continuation, or mixes two numbers.
    Apply(Rc<Term>, Rc<Term>),
    IfEven(Rc<Term>, Rc<Term>, Rc<Term>),
    /// Runs the body, which binds the state, so many times or until [`stops`].
    Loop(u32, Rc<Term>, Rc<Term>),
    Print(Rc<Term>),
    Once(Rc<Term>),
    /// Gives -1 if the term fails for want of a delimiter.
    Try(Rc<Term>),
    IsSet(Tag),
    Reset(Tag, Rc<Term>),
    Abort(Tag, Rc<Term>),
    /// Binds the continuation in the handler.
    Capture(Operator, Tag, Rc<Term>),
}

#[derive(Clone, Copy, Debug)]
pub struct Operator {
    pub handler_is_inside: bool,
    pub restores: bool,
    /// Only the library knows the difference.
    pub detaches: bool,
}

/// What a program shows of itself: its value unless it fails, and its output.
pub type Outcome = (Option<i64>, Vec<i64>);

pub fn mix(a: i64, b: i64) -> i64 {
    a.wrapping_mul(3).wrapping_add(b)
}

/// Whether a loop ends at this state, with so many rounds left.
pub fn stops(left: u32, state: i64) -> bool {
    left == 0 || state % 7 == 6
}

#[derive(Clone)]
enum Value {
    Int(i64),
    Cont(Rc<Copied>),
}

struct Copied {
    frames: Vec<Frame>,
    resumes: std::cell::Cell<u32>,
}

type Env = Vec<Value>;

#[derive(Clone)]
enum Frame {
    /// Awaits the first operand of the term.
    Operand(Rc<Term>, Env),
    Argument(Value),
    Delimiter(Tag),
}

enum State {
    Eval(Rc<Term>, Env),
    Return(Value),
    Fail,
}

#[derive(Default)]
pub struct Machine {
    stack: Vec<Frame>,
    output: Vec<i64>,
    /// Whether some continuation was resumed more than once.
    pub is_many_shot: bool,
}

impl Value {
    fn int(&self) -> i64 {
        match self {
            Value::Int(n) => *n,
            Value::Cont(_) => 0,
        }
    }
}

impl Machine {
    /// `None` if the program takes too long, or too much stack.
    pub fn run(&mut self, program: &Rc<Term>) -> Option<Outcome> {
        let mut state = State::Eval(program.clone(), Env::new());
        for _ in 0..1500 {
            if self.stack.len() > 200 {
                break;
            }
            state = match state {
                State::Eval(term, env) => self.eval(term, env),
                State::Return(value) => match self.stack.pop() {
                    Some(frame) => self.give(frame, value),
                    None => return Some((Some(value.int()), self.output.clone())),
                },
                State::Fail => match self.stack.pop() {
                    Some(Frame::Operand(term, _)) if matches!(*term, Term::Try(_)) => {
                        State::Return(Value::Int(-1))
                    }
                    Some(_) => State::Fail,
                    None => return Some((None, self.output.clone())),
                },
            };
        }
        None
    }

    fn eval(&mut self, term: Rc<Term>, mut env: Env) -> State {
        match &*term {
            Term::Int(n) => State::Return(Value::Int(*n)),
            Term::Var(index) => State::Return(env[env.len() - 1 - index].clone()),
            Term::IsSet(tag) => State::Return(Value::Int(self.find(*tag).is_some().into())),
            Term::Reset(tag, body) => {
                self.stack.push(Frame::Delimiter(*tag));
                State::Eval(body.clone(), env)
            }
            Term::Capture(operator, tag, handler) => {
                let Some(index) = self.find(*tag) else {
                    return State::Fail;
                };
                let mut frames = self.stack.split_off(index + 1);
                if !operator.handler_is_inside {
                    self.stack.pop();
                }
                if operator.restores {
                    frames.insert(0, Frame::Delimiter(*tag));
                }
                let resumes = 0.into();
                env.push(Value::Cont(Rc::new(Copied { frames, resumes })));
                State::Eval(handler.clone(), env)
            }
            Term::Let(first, _)
            | Term::Apply(first, _)
            | Term::IfEven(first, ..)
            | Term::Loop(_, first, _)
            | Term::Print(first)
            | Term::Once(first)
            | Term::Try(first)
            | Term::Abort(_, first) => {
                self.stack.push(Frame::Operand(term.clone(), env.clone()));
                State::Eval(first.clone(), env)
            }
        }
    }

    fn give(&mut self, frame: Frame, value: Value) -> State {
        let (term, mut env) = match frame {
            Frame::Operand(term, env) => (term, env),
            Frame::Delimiter(_) => return State::Return(value),
            Frame::Argument(Value::Int(n)) => {
                return State::Return(Value::Int(mix(n, value.int())));
            }
            Frame::Argument(Value::Cont(k)) => {
                self.is_many_shot |= k.resumes.replace(1) > 0;
                self.stack.extend(k.frames.iter().cloned());
                return State::Return(value);
            }
        };
        match &*term {
            Term::Let(_, body) => {
                env.push(value);
                return State::Eval(body.clone(), env);
            }
            Term::Apply(_, argument) => {
                self.stack.push(Frame::Argument(value));
                return State::Eval(argument.clone(), env);
            }
            Term::IfEven(_, yes, no) => {
                return State::Eval(if value.int() % 2 == 0 { yes } else { no }.clone(), env);
            }
            Term::Loop(left, _, body) if !stops(*left, value.int()) => {
                let rest = Rc::new(Term::Loop(left - 1, body.clone(), body.clone()));
                self.stack.push(Frame::Operand(rest, env.clone()));
                env.push(value);
                return State::Eval(body.clone(), env);
            }
            Term::Print(_) => self.output.push(value.int()),
            Term::Abort(tag, _) => match self.find(*tag) {
                Some(index) => self.stack.truncate(index),
                None => return State::Fail,
            },
            _ => {}
        }
        State::Return(value)
    }

    fn find(&self, (prompt, level): Tag) -> Option<usize> {
        for (index, frame) in self.stack.iter().enumerate().rev() {
            match frame {
                Frame::Delimiter(tag) if tag.0 == prompt && tag.1 >= level => return Some(index),
                Frame::Operand(term, _) if matches!(**term, Term::Once(_)) => return None,
                _ => {}
            }
        }
        None
    }
}
