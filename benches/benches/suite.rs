//! Each program of the suite: beside every rival that can express it, and on its large input.

use std::hint::black_box;

use ctl_benches::harness::{Job, Measure, Table};
use ctl_benches::suite::{PROGRAMS, Program, Run, Style};

const GIB: f64 = 1024.0 * 1024.0 * 1024.0;

pub fn rows(table: &mut Table) {
    for (heading, many_shot) in [("One-shot programs", false), ("Many-shot programs", true)] {
        table.section(heading);
        for program in PROGRAMS.iter().filter(|p| p.many_shot == many_shot) {
            compare(table, program);
        }
    }
    table.section("Large inputs");
    for program in &PROGRAMS {
        large(table, program);
    }
}

fn compare(table: &mut Table, program: &Program) {
    // Without the optimiser, generic CPS has no tail calls, and would overflow the stack.
    let (n, result) = if cfg!(debug_assertions) {
        program.small
    } else {
        program.timed
    };
    let measure = |&(style, run): &(Style, Run)| {
        let id = format!("{}/{}", program.name, style.id());
        let checked = move || assert_eq!(run(black_box(n)), result);
        (style, Measure::time(&id, move |timer| timer.iter(checked)))
    };
    let measures = program.versions.iter().map(measure);
    let (ours, rivals): (Vec<_>, Vec<_>) = measures.partition(|(style, _)| style.is_ctl());

    for (style, measure) in &ours {
        let title = match style {
            Style::Ctl => format!("{} {n}", program.name),
            variant => format!("{} {n}, {}", program.name, variant.label()),
        };
        for (rival_style, rival) in &rivals {
            let row = table
                .row(&title, measure)
                .beside(rival_style.label(), rival);
            if let Some(target) = target(program, *style, *rival_style) {
                row.at_most(target);
            }
        }
    }
}

fn target(program: &Program, ours: Style, rival: Style) -> Option<f64> {
    match (program.name, ours, rival) {
        ("nqueens", Style::Ctl, Style::Plain) => Some(1.8),
        ("triples" | "tree_explore", Style::Ctl, Style::BoxedCps) => Some(1.0),
        ("nqueens", Style::CtlByReturn, Style::Plain) => Some(25.0),
        ("countdown" | "iterator" | "handler_sieve", Style::Ctl, Style::Plain) => Some(1.2),
        ("parsing_dollars", Style::Ctl, Style::Plain) => Some(2.2),
        ("product_early", Style::Ctl, Style::Plain) => Some(0.8),
        ("generator", _, Style::Generator | Style::Genawaiter) => Some(0.6),
        (_, _, Style::BoxedCps) if !program.many_shot => Some(1.0),
        _ => None,
    }
}

fn large(table: &mut Table, program: &Program) {
    let Program {
        name,
        large: (n, result),
        ..
    } = *program;
    let [ours, rival] = [Style::Ctl, Style::BoxedCps].map(|style| {
        let run = program.version(style).expect("every program has both");
        Job::new(
            &format!("large/{name}_{}", style.id()),
            n as usize,
            move |size| {
                let computed = run(size as i64);
                // `--test` passes a smaller size, whose result the suite does not give.
                if size as i64 == n {
                    assert_eq!(computed, result, "{name} {n}");
                }
            },
        )
    });
    let row = table
        .row(&format!("{name} {n}, time"), &ours.time())
        .beside(Style::BoxedCps.label(), &rival.time());
    if let Some(target) = target(program, Style::Ctl, Style::BoxedCps) {
        row.at_most(target);
    }
    table
        .row(&format!("{name} {n}, memory"), &ours.memory())
        .at_most(GIB);
}
