//! Sections 5.3 and 5.4: three programs that have no type unless a shift may change the answer type.

use ctl::atm::{Answer, Cont, reset, shift};

use crate::papers::programs;

programs! {
    in "answer_types.rs":
    CamlLight "5.3" append_lists => "[1, 2, 3, 4, 5, 6]",
    CamlLight "5.3" sprintf => r#""The value of x is 3.""#,
    CamlLight "5.4" prefix => "[[1], [1, 2], [1, 2, 3]]",
}

fn cons<T>(first: T, mut rest: Vec<T>) -> Vec<T> {
    rest.insert(0, first);
    rest
}

/// `append : 'a list / 'b -> 'a list / ('a list -> 'b)`
///
/// It takes one list. At the end of it, the continuation is a function that wants the other.
fn append<'p, A: Clone + 'static, B: 'static>(
    t: Answer<'p, Cont<Vec<A>, B>>,
    list: &[A],
) -> (Vec<A>, Answer<'p, B>) {
    match list {
        [] => shift(t, |k| k),
        [first, rest @ ..] => {
            let (rest, t) = append(t, rest);
            (cons(first.clone(), rest), t)
        }
    }
}

/// A `Cont` can be resumed under any answer type, so this `app123` is the paper's `app123'` too.
fn append_lists() -> Vec<i32> {
    let app123 = reset(|t| append(t, &[1, 2, 3]));
    app123.resume(vec![4, 5, 6])
}

/// `percent : ('a -> string) / 'e -> string / ('a -> 'e)`, for a `to_str` that is pure.
fn percent<A: 'static, E: 'static>(
    t: Answer<'_, Box<dyn Fn(A) -> E>>,
    to_str: fn(A) -> String,
) -> (String, Answer<'_, E>) {
    shift(t, move |k| Box::new(move |x| k.resume(to_str(x))))
}

/// The paper's `sprintf : (unit / 'a -> 'a / 'b) -> 'b` is `reset` itself. Caml Light runs the last
/// `percent` first, and so takes the 3 before the "x".
fn sprintf() -> String {
    let format = reset(|t| {
        let (name, t) = percent(t, |s: &str| s.to_owned());
        let (value, t) = percent(t, |n: i32| n.to_string());
        (format!("The value of {name} is {value}."), t)
    });
    format("x")(3)
}

/// `visit : 'a list / 'b -> 'a list / 'b list`
///
/// At each element, `k` puts everything so far in front of a list. It is used twice: on the empty
/// list, to make one prefix, and on whatever the remaining elements make.
fn visit<'p, A: Clone, B: 'static>(
    t: Answer<'p, Vec<B>>,
    list: &'static [A],
) -> (Vec<A>, Answer<'p, B>) {
    match list {
        [] => shift(t, |_| vec![]),
        [first, rest @ ..] => {
            let (tail, t) = shift(t, move |k| {
                let shortest = k.resume(vec![]);
                let longer = reset(move |t| {
                    let (tail, t) = visit(t, rest);
                    (k.resume(tail), t)
                });
                cons(shortest, longer)
            });
            (cons(first.clone(), tail), t)
        }
    }
}

/// `prefix : 'a list -> 'a list list`
fn prefix() -> Vec<Vec<i32>> {
    reset(|t| visit(t, &[1, 2, 3]))
}
