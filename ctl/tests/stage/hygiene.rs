//! Labels and the captures of format strings mean the binders that they were written under.

use ctl::stage::{Code, code, genlet, hoist, reset0};

use crate::batch::{Batch, flat, typed};

fn spin<'g>(test: Code<'g, bool>) -> Code<'g, ()> {
    code!('next: while test {
        continue 'next;
    })
}

#[test]
fn a_while_label_is_in_scope_in_its_condition() {
    fn drain<'g>(item: Code<'g, Option<u8>>) -> Code<'g, ()> {
        code!('next: while let Some(_) = item {
            continue 'next;
        })
    }
    fn each<'g>(end: Code<'g, u8>) -> Code<'g, ()> {
        code!('next: for _ in 0..end {
            continue 'next;
        })
    }
    let mut batch = Batch::default();
    for shape in 0..3 {
        let rounds = code!(
            let mut n: u32 = 0;
            'next: for _ in 0..3 {
                #(match shape {
                    0 => spin(code!(if n == 0 { break 'next } false)),
                    1 => drain(code!(if n == 0 { break 'next } None)),
                    _ => each(code!(if n == 0 { break 'next } 0)),
                });
                n += 1;
            }
            n
        );
        batch.expect(rounds, 0);
    }
    let own = code!(
        let mut n: u32 = 0;
        'next: while #(code!(n += 1; #(spin(code!(if n == 3 { break 'next } false))); n < 9)) {}
        n
    );
    batch.expect(own, 3);
    let hoisted = code!(
        let mut stack: Vec<u8> = vec![1, 2];
        'next: while let Some(_) = #(code!(Some(#(hoist(code!(match stack.pop() {
            Some(top) => top,
            None => break 'next,
        })))))) {}
        stack
    );
    batch.expect(hoisted, vec![]);
    let unsized_scrutinee = code!(
        let mut rest: &[u8] = &[1, 2];
        'next: while let [_, ref tail @ ..] = *rest { rest = tail; continue 'next }
        rest.len()
    );
    batch.expect(unsized_scrutinee, 0);
    batch.run();
}

fn under_other_names<'g>(inner: Code<'g, String>) -> Code<'g, String> {
    code!(let (x, w, p) = (9, 9, 9); let _ = x + w + p; inner)
}

#[test]
fn a_format_string_captures_the_variable_that_it_was_written_under() {
    let (x, w, p) = (1.5, 6_usize, 2_usize);
    let mut batch = Batch::default();
    macro_rules! agree {
        ($($format:literal $(, $argument:expr)*;)*) => {$(
            let code = code!(format!($format $(, $argument)*));
            batch.expect(under_other_names(code), format!($format $(, $argument)*));
        )*};
    }
    agree! {
        "{x}";
        "{x:{<5} {x:}>5} {x:$^w$}";
        "{{x}} {{{x}}} {x :?}";
        "{x:+0w$.p$e} {:w$} {x:.*}", 'a', 3;
        "{0} {x} {1:.p$}", 7, x * 2.0;
    }
    let bound = code!(let x = 1_u8; let w = 3; #(under_other_names(code!(format!("{x:w$}")))));
    batch.expect(bound, "  1".to_owned());
    let words = code!(let (r#type, r#gen, größe) = (1, 2, 3); format!("{type}{gen}{größe}",));
    batch.expect(words, "123".to_owned());
    batch.expect(code!(format!("{x} {w}", x = 0)), "0 6".to_owned());
    batch.run();
}

#[test]
fn each_formatting_macro_of_std_captures() {
    let mut batch = Batch::default();
    let written = code!(
        let (mut out, x) = (Vec::<u8>::new(), 1);
        std::io::Write::write_fmt(&mut out, format_args!("{x}")).unwrap();
        assert!(x == 1, "{x}");
        debug_assert_ne!(x, 2, "{x}");
        let failure = std::panic::catch_unwind(|| {
            std::panic::resume_unwind(Box::new(std::format!("{x}")));
            unreachable!("{x}")
        });
        (out, failure.map(|()| 0).unwrap_err().downcast::<String>().unwrap())
    );
    batch.expect(written, (b"1".to_vec(), Box::new("1".to_owned())));
    batch.run();

    use std::fmt::Write;
    let to_a_writer = code!(|out: &mut String, x: u8| writeln!(out, "{x}").unwrap());
    assert!(flat(to_a_writer).contains(r#"writeln!(out, "{x}", x = x)"#));
}

#[test]
fn a_capture_is_a_splice() {
    let sum = reset0(|p| {
        let (shared, open) = (genlet(p, code!(1 + 2)), code!(3 * 4));
        code!(format!("{shared} {open} {shared}"))
    });
    assert_eq!(
        flat(sum),
        "{ let t1 = 1i32 + 2i32; \
         format!(\"{shared} {open} {shared}\", shared = t1, open = 3i32 * 4i32) }"
    );
    const MAX: u8 = 1;
    assert_eq!(code!(format!("{MAX}")).to_string(), r#"format!("{MAX}")"#);
}

#[test]
fn only_a_quoted_format_string_sees_the_quoted_variable() {
    use ctl::stage::code as renamed;
    let x = 5;
    let now = code!(|x: u32| (x, #(format!("{x}"))));
    assert_eq!(flat(now), r#"|x: u32| (x, String::from("5"))"#);
    let now_again = code!(|x: u32| (x, #(code!(#(format!("{x}"))))));
    assert_eq!(flat(now_again), flat(now));
    let later = code!(|x: u32| #(renamed!(vec![format!("{x}")])));
    assert_eq!(flat(later), r#"|x: u32| vec![format!("{x}", x = x)]"#);
}

#[test]
fn no_variable_hides_an_item_of_a_constant_or_a_generic_function() {
    fn under_size_of<'g>(inner: Code<'g, usize>) -> Code<'g, usize> {
        code!(let size_of = 1; size_of + inner)
    }
    let mut batch = Batch::default();
    batch.expect(under_size_of(code!(const { size_of::<u16>() })), 3);
    batch.expect(under_size_of(code!([0; size_of::<u16>()].len())), 3);
    batch.expect(under_size_of(code!((size_of::<u16>)())), 3);
    batch.run();
}

#[test]
fn a_variable_that_its_splice_leaves_unread_says_so() {
    let constant = code!(|x: u8, _x: u8, y: u8| 'a: { #({ let _ = (x, y, typed::<u8>(code!(break 'a 0_u8))); _x }) });
    assert_eq!(flat(constant), "|_x_1: u8, _x: u8, _y: u8| '_a: { _x }");
}
