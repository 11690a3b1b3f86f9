//! Variables keep their names where they can, and are never captured.

use ctl::stage::{Code, code, genlet, hoist, reset0};

use crate::batch::{Batch, flat};

fn plus_ten<'g>(value: Code<'g, i32>) -> Code<'g, i32> {
    code!(let x = 10; x + value)
}

#[test]
fn a_binder_that_would_capture_is_renamed() {
    let code = code!(|x: i32| #(plus_ten(x)));
    assert_eq!(flat(code), "|x: i32| { let x_1 = 10i32; x_1 + x }");
}

#[test]
fn harmless_shadowing_keeps_its_names() {
    let code = code!(|x: i32| { let x = x + 1; #(plus_ten(code!(0))) + x });
    assert_eq!(
        flat(code),
        "|x: i32| { let x = x + 1i32; ({ let x = 10i32; x + 0i32 }) + x }"
    );
}

#[test]
fn new_names_avoid_written_ones() {
    let code =
        code!(|x: i32, x_1: i32, t1: i32| #(plus_ten(hoist(code!(x_1 + t1)))) + #(plus_ten(x)));
    assert_eq!(
        flat(code),
        "|x: i32, x_1: i32, t1: i32| { let t2 = x_1 + t1; \
         ({ let x = 10i32; x + t2 }) + { let x_2 = 10i32; x_2 + x } }"
    );
}

#[test]
fn no_variable_hides_an_item() {
    fn t1() -> i32 {
        1
    }
    let call = code!(drop(t1() + 0));
    let code = reset0(|p| code!(let drop = #(genlet(p, code!(2))); #call; drop));
    assert_eq!(
        flat(code),
        "{ let t2 = 2i32; let drop_1 = t2; drop(t1() + 0i32); drop_1 }"
    );
}

#[test]
fn renaming_reaches_macros_fields_and_keywords() {
    fn inner<'g>(a: Code<'g, usize>, b: Code<'g, usize>) -> Code<'g, String> {
        code!(
            let std::ops::Range { start, .. } = 2..3;
            let r#type = 1;
            let range = std::ops::Range { start, end: a };
            let is_less = matches!(Some(r#type), Some(start) if start < a);
            format!("{:?} {:?} {start} {}", vec![r#type + b; start], range, is_less, start = start)
        )
    }
    let code = code!(let (start, r#type) = (5, 6); #(inner(start, r#type)));
    assert!(
        flat(code).contains("Range { start: start_1, .. }"),
        "{code}"
    );
    let mut batch = Batch::default();
    batch.expect(code, "[7, 7] 2..5 2 true".to_owned());
    batch.run();
}

#[test]
fn field_shorthand_survives() {
    let code = code!(|std::ops::Range { start, mut end }: std::ops::Range<u8>| {
        end += 1;
        std::ops::Range { start, end }
    });
    assert!(
        flat(code).starts_with("|std::ops::Range { start, mut end }"),
        "{code}"
    );
    assert!(
        flat(code).ends_with("std::ops::Range { start, end } }"),
        "{code}"
    );
}

#[test]
fn macro_rules_hygiene_is_kept() {
    macro_rules! add_hundred {
        ($value:expr) => {
            code!(let t = 100; t + $value)
        };
    }
    macro_rules! pair {
        ($name:ident, $($body:tt)*) => {
            code!(let (t, $name) = (1, 20); t + #(code!(t * $($body)*)))
        };
    }
    macro_rules! forever {
        ($($body:tt)*) => {
            code!('a: loop { $($body)*; break 'a })
        };
    }
    let t = 5;
    let mut batch = Batch::default();
    batch.expect(add_hundred!(t), 105);
    batch.expect(code!(let t = 7; #(add_hundred!(t))), 107);
    batch.expect(pair!(t, t), 21);
    batch.expect(code!('a: { #(forever!(if true { break 'a 1 })); 2 }), 1);
    batch.run();
}

#[test]
fn the_names_of_the_expansion_are_free_for_users() {
    let (quote, hole_0, type_of_quote, scope_of_x) = (1, 2, 3, 4);
    let code = code!(|x: i32| #(code!(x + quote + hole_0 + type_of_quote + scope_of_x)));
    assert_eq!(code.to_string(), "|x: i32| x + 1i32 + 2i32 + 3i32 + 4i32");
}

#[test]
fn a_parameter_is_not_hidden_by_a_let_that_moves_into_the_function() {
    let code = code!(let x = 1; let y = x + 1; move |x: i32| x * y);
    assert_eq!(
        flat(code.to_fn("f")),
        "pub fn f(x_1: i32) -> i32 { let x = 1i32; let y = x + 1i32; x_1 * y }"
    );
}
