use ctl::{Detached, Generator, multi};

fn generator<'a>(_: &'a str) -> Option<Generator<'a, ()>> { None }
fn detached<'a>(_: &'a str) -> Option<Detached<'a, (), ()>> { None }
fn many_shot<'a>(_: &'a str) -> Option<multi::Cont<'a, (), ()>> { None }

fn main() {
    let (a, b, c) = (String::new(), String::new(), String::new());
    let (_generator, _detached, _many_shot);
    _generator = generator(&a);
    _detached = detached(&b);
    _many_shot = many_shot(&c);
}
