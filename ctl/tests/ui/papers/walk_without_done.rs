// Asai's tutorial, 2.7: a walk that ends must answer with the type of one that pauses.

use ctl::{Detached, Prompt, reset, shift};

enum Step {
    Done,
    Next(i32, Detached<'static, (), Step>),
}

fn walk(p: &Prompt<'static, Step>) {
    shift(p, |k| Step::Next(1, k.detach()))
}

fn main() {
    let step = reset(|p| {
        walk(p)
    });
    let Step::Next(1, k) = step else { panic!() };
    assert!(matches!(k.resume(()), Step::Done));
}
