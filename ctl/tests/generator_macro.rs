//! The `generator!` macro. The lints below hold its output to a strict crate's standard.

#![cfg(feature = "macros")]
#![forbid(unsafe_code)]
#![deny(warnings, unused, unused_results)]
#![deny(clippy::pedantic)]

use std::cell::Cell;
use std::pin::pin;
use std::rc::Rc;
use std::task::{Context, Waker};

use ctl::{Generator, generator, scope};

fn all<T>(items: Generator<'_, T>) -> Vec<T> {
    items.collect()
}

#[test]
fn the_plain_form_moves_and_starts_at_the_first_next() {
    let steps = Rc::new(Cell::new(0));
    let counter = Rc::clone(&steps);
    let mut items = generator! {
        counter.set(1);
        yield 'a';
        counter.set(2);
    };
    assert_eq!(steps.get(), 0);
    assert_eq!((items.next(), steps.get()), (Some('a'), 1));
    assert_eq!((items.next(), steps.get()), (None, 2));
    assert_eq!(Rc::strong_count(&steps), 1);
}

#[test]
fn the_scoped_form_borrows() {
    let words = [String::from("a"), String::from("bc")];
    let mut visited = 0;
    let found = scope(|s| {
        all(generator!(s => {
            for word in &words {
                visited += 1;
                yield word.as_str();
            }
        }))
    });
    assert_eq!((found, visited), (vec!["a", "bc"], 2));
}

#[test]
fn the_scoped_form_moves_on_request() {
    let table = &[10, 20, 30];
    let found = scope(|s| {
        let each = (0..3).map(|index| generator!(s => move { yield table[index] }));
        each.flatten().collect::<Vec<_>>()
    });
    assert_eq!(found, [10, 20, 30]);
}

#[test]
fn the_scope_is_any_expression_and_is_evaluated_once() {
    let mut evaluations = 0;
    let found = scope(|s| {
        let mut counted = || {
            evaluations += 1;
            (s,)
        };
        all(generator!(counted().0 => { yield 1; yield 2; },))
    });
    assert_eq!((found, evaluations), (vec![1, 2], 1));
}

#[test]
fn a_body_need_not_yield() {
    assert!(all::<u8>(generator! {}).is_empty());
    assert!(scope(|s| all::<u8>(generator!(s => {}))).is_empty());
}

#[test]
fn return_ends_the_generator() {
    let items = generator! {
        for n in 0..5 {
            if n == 2 { return }
            yield n;
        }
    };
    assert_eq!(all(items), [0, 1]);
}

#[test]
fn a_bare_yield_gives_unit() {
    let items = generator! {
        yield;
        let ((), ()) = (yield, yield);
        yield yield;
        yield drop(String::new());
        yield
    };
    assert_eq!(items.count(), 7);
}

#[test]
fn yield_takes_as_much_as_return_would() {
    struct Pair {
        left: i32,
        right: i32,
    }
    fn second<A, B>(_: A, b: B) -> B {
        b
    }
    let items = generator! {
        yield 1 + 2 * 3;
        yield -2_i32.pow(2);
        yield (1 + 1) * 2;
        yield (5);
        yield { 2 } + 4;
        yield if cfg!(test) { 1 } else { 2 } * 8;
        yield Pair { left: 9, right: 0 }.left;
        for right in 0..3 {
            match (Pair { left: 0, right }).right {
                0 => yield second::<(), i32>((), 10),
                1 => yield <i32>::from(true),
                _ => { yield i32::from(right > 1 && right < 5) }
            }
        }
    };
    assert_eq!(all(items), [7, -4, 4, 5, 6, 8, 9, 10, 1, 1]);
    assert_eq!(all(generator! { yield 1..3; yield 0..1 + 3 }), [1..3, 0..4]);
    let mut closures = generator! { yield |a: i32, b: i32| a - b };
    assert_eq!(closures.next().unwrap()(3, 1), 2);
}

#[test]
fn an_operand_may_end_in_punctuation() {
    macro_rules! sum {
        ($($n:literal)*) => { generator! { yield 0 $(+ $n)* } };
    }
    assert_eq!(all(generator! { yield 1..; }), [1..]);
    assert_eq!(all(generator! { yield None::<u8>; }), [None]);
    let items = generator! {
        macro_rules! product { ($($n:literal)*) => { yield 1 $(* $n)* }; }
        macro_rules! list { ($($n:literal)*) => { yield 7 $(; yield $n)* }; }
        product!(2 3);
        list!(8 9);
        let first = |list: &[i32]| { yield *list.first()?; list.first().copied() };
        assert_eq!((first(&[]), first(&[4])), (None, Some(4)));
    };
    assert_eq!(all(items), [6, 7, 8, 9, 4]);
    assert_eq!(all(sum!(1 2)), [3]);
}

#[test]
fn names_near_the_keyword_are_left_alone() {
    let items = generator! {
        let (r#yield, from) = ("yield", 2_u8);
        yield r#yield.len();
        yield from.into();
    };
    assert_eq!(all(items), [5, 2]);
}

#[test]
fn yield_works_in_closures() {
    fn count_down(n: u32, emit: &mut dyn FnMut(u32)) {
        if n > 0 {
            emit(n);
            count_down(n - 1, emit);
        }
    }
    let items = generator! {
        count_down(2, &mut |n| yield n);
        let twice = move |n| { yield n; yield n };
        twice(7);
    };
    assert_eq!(all(items), [2, 1, 7, 7]);
}

#[test]
fn yield_works_in_an_async_block_that_the_body_polls() {
    let items = generator! {
        let future = pin!(async { yield async { 1 }.await; });
        let poll = future.poll(&mut Context::from_waker(Waker::noop()));
        yield i32::from(poll.is_ready()) + 1;
    };
    assert_eq!(all(items), [1, 2]);
}

#[test]
fn yield_works_in_macro_arguments() {
    macro_rules! repeat {
        ($times:literal times => $action:expr) => {
            for _ in 0..$times {
                $action;
            }
        };
    }
    let items = generator! {
        assert_eq!(vec![yield 1, yield 2].len(), 2);
        repeat!(2 times => yield 3);
        yield format!("{:?}", yield 4).len();
    };
    assert_eq!(all(items), [1, 2, 3, 3, 4, 2]);
}

#[test]
fn a_macro_declared_in_the_body_may_yield() {
    let items = generator! {
        macro_rules! each {
            ($($yield:expr),*) => { $(yield $yield * 2;)* };
        }
        macro_rules! either {
            ($test:expr, $a:expr, $b:expr) => {
                match $test { 0 => yield $a, _ => yield $b }
            };
        }
        each!(1, 1 + 1);
        either!(1, 5, 6);
    };
    assert_eq!(all(items), [2, 4, 6]);
}

#[test]
fn yield_belongs_to_the_innermost_generator_by_any_name() {
    use ctl::generator as renamed;
    macro_rules! wrapped {
        ($($body:tt)*) => { ::ctl::generator! { yield "wrapped"; $($body)* } };
    }
    let items = generator! {
        yield all(generator! { yield "plain"; });
        yield all(::ctl::generator! { yield "qualified"; });
        yield all(renamed! { yield all(renamed! { yield "deep" })[0]; });
        yield all(wrapped! { yield "too"; });
        yield scope(|s| all(renamed!({ yield vec!["outer"]; s } => { yield "scoped"; })));
    };
    let expected = [
        "plain",
        "qualified",
        "deep",
        "wrapped too",
        "outer",
        "scoped",
    ];
    assert_eq!(items.map(|w| w.join(" ")).collect::<Vec<_>>(), expected);
}

#[test]
fn another_macro_called_generator_takes_no_yield() {
    macro_rules! generator {
        ($action:expr) => {
            $action
        };
    }
    assert_eq!(all(ctl::generator! { generator!(yield 1); }), [1]);
}

#[test]
fn an_inner_generator_yields_to_the_outer_through_a_closure_or_a_macro() {
    let items = generator! {
        macro_rules! outer { ($value:expr) => { yield $value }; }
        let outer = |value| yield value;
        let inner = scope(|s| all(generator!(s => { outer(1); yield 'x'; outer!(2); })));
        yield inner.len() + 2;
    };
    assert_eq!(all(items), [1, 2, 3]);
}

#[test]
fn a_function_in_the_body_may_have_a_generator_of_its_own() {
    let items = generator! {
        fn letters() -> Generator<'static, char> {
            generator! { yield 'a'; yield 'b'; }
        }
        yield letters().collect::<String>();
    };
    assert_eq!(all(items), ["ab"]);
}

#[test]
fn fragments_keep_their_precedence() {
    #[derive(PartialEq)]
    struct Unit {}
    macro_rules! computed {
        ($sum:expr, $minus:literal, $choice:expr, $unit:expr, $digit:pat, $ty:ty, $lint:meta) => {
            generator! {
                yield $sum * 3;
                yield 10 - $sum;
                yield $minus.pow(2);
                yield (0..1).map(|_| { yield 0; $choice * 2 }).sum();
                if $unit == $unit { yield 1 }
                #[$lint]
                let unused: $ty = "";
                match 2 { n @ $digit => yield n, _ => {} }
            }
        };
    }
    let items = computed!(
        1 + 2,
        -2_i32,
        if cfg!(test) { 4 } else { 5 },
        Unit {},
        0 | 2,
        &str,
        allow(unused_variables)
    );
    assert_eq!(all(items), [9, 7, 4, 0, 8, 1, 2]);
}

#[test]
fn the_expansion_is_hygienic() {
    macro_rules! shadowing {
        ($name:ident, $scope:expr) => {{
            let value = 1;
            generator!($scope => move { yield value; yield $name; })
        }};
    }
    // The expansion must name neither these nor anything else that a user could redefine.
    struct Generator;
    struct Scope;
    let (_, _, value) = (Generator, Scope, 2);
    assert_eq!(scope(|s| all(shadowing!(value, s))), [1, 2]);
    assert_eq!(all(generator! { let y = 3; yield y; }), [3]);
}
