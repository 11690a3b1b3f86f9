//! In each system, a well-typed term does not get stuck, and keeps its type as it reduces.

use ctl_examples::calculus::Fault;
use ctl_examples::calculus::syntax::{Kind, Term};
use ctl_examples::calculus::types::System;

use crate::random;
use crate::support::{captures, cases, generalises, infer, reduce, resolved, term};

/// Checks `total` random programs, and gives the values of those that are well typed.
fn check(system: System, total: u64, program: impl Fn(u64) -> String) -> Vec<Term> {
    let (mut values, mut with_control, mut caught) = (Vec::new(), 0, 0);
    for seed in 0..total {
        let program = resolved(term(&program(seed)));
        let (sequence, result) = reduce(&program);
        let stuck = matches!(&result, Err(error) if error.fault == Fault::Stuck);
        let Ok(typing) = infer(&program, system) else {
            caught += u64::from(stuck);
            continue;
        };
        assert!(!stuck, "{program}\nhas the type {typing}, but {result:?}");
        // A few sequences are thousands of steps long.
        for reduct in sequence.iter().take(100).chain(sequence.last()) {
            match infer(reduct, system) {
                Ok(later) if generalises(&later.full, &typing.full) => {}
                later => panic!("{program}\nhas the type {typing}, but\n{reduct}\nhas {later:?}"),
            }
        }
        with_control += u64::from(captures(&sequence));
        values.extend(result);
    }
    println!("{system:?}: of {total}, {with_control} are accepted and resume a continuation");
    println!("{system:?}: {caught} are rejected and get stuck");
    assert!(with_control > total / 10, "{with_control}");
    assert!(caught > total / 100, "{caught}");
    values
}

#[test]
fn answer_type_modification_is_sound() {
    check(System::Atm, cases(600), |seed| random::program(seed, 1));
}

#[test]
fn the_hierarchy_is_sound() {
    for levels in [2, 3] {
        check(System::Hierarchy(levels), cases(400), |seed| {
            random::program(seed, levels as usize)
        });
    }
}

#[test]
fn a_well_typed_generator_makes_closed_and_well_typed_code() {
    for value in check(System::Classifiers, cases(600), random::generator) {
        let Kind::Quote(code) = value.kind() else {
            panic!("{value} is not code");
        };
        // Read afresh and typed by another system, it is a program like any other.
        let typing = infer(&resolved(term(&code.to_string())), System::Atm);
        let ty = typing.unwrap().to_string();
        assert!(ty == "int" || ty.ends_with("-> int"), "{code} : {ty}");
    }
}
