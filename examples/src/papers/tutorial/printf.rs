//! Sections 2.8 and 2.9: a handler that wraps its continuation in a function makes the whole `reset`
//! a function. Code deep inside can so ask for an argument that is passed outside.

use ctl::atm::{Answer, reset, shift};

use crate::papers::programs;

programs! {
    in "printf.rs":
    Tutorial "2.8" thunk => r#""hello world""#,
    Tutorial "2.8" exercise_8_printf => r#"["hello world!", "hello 42!", "x is 3"]"#,
    Tutorial "2.9" any_answer_type => r#"(13, "10")"#,
}

/// The body answers `string`, and the shift changes that to `unit -> string`.
fn thunk() -> String {
    let f: Box<dyn Fn() -> String> = reset(|t| {
        let (word, t) = shift(t, |k| Box::new(move || k.resume("hello")) as _);
        (format!("{word} world"), t)
    });
    f()
}

type Function<T, A> = Box<dyn Fn(T) -> A>;

/// `%s`. It changes the answer type from `'a` to `string -> 'a`.
fn string<'p, A: 'static>(t: Answer<'p, Function<&'static str, A>>) -> (String, Answer<'p, A>) {
    shift(t, |k| Box::new(move |s: &str| k.resume(s.to_owned())))
}

/// `%d`. It changes the answer type from `'a` to `int -> 'a`.
fn number<A: 'static>(t: Answer<'_, Function<i32, A>>) -> (String, Answer<'_, A>) {
    shift(t, |k| Box::new(move |n: i32| k.resume(n.to_string())))
}

/// Each directive adds an argument to the type of its `reset`, so a wrong argument does not
/// compile. They come in the order in which the directives run.
fn exercise_8_printf() -> [String; 3] {
    let greet: Function<&str, String> = reset(|t| {
        let (name, t) = string(t);
        (format!("hello {name}!"), t)
    });
    let greet_number: Function<i32, String> = reset(|t| {
        let (name, t) = number(t);
        (format!("hello {name}!"), t)
    });
    let describe: Function<&str, Function<i32, String>> = reset(|t| {
        let (name, t) = string(t);
        let (value, t) = number(t);
        (format!("{name} is {value}"), t)
    });
    [greet("world"), greet_number(42), describe("x")(3)]
}

/// An expression without a shift is *pure*: it hands back the token it got, of whatever type.
fn ten<A>(t: Answer<'_, A>) -> (i32, Answer<'_, A>) {
    (5 * 2, t)
}

/// So it fits a context that answers `int`, and one that answers `string`.
fn any_answer_type() -> (i32, String) {
    let sum = reset(|t| {
        let (hole, t) = ten(t);
        (3 + hole, t)
    });
    let text = reset(|t| {
        let (hole, t) = ten(t);
        (hole.to_string(), t)
    });
    (sum, text)
}
