//! Each program of the suite: beside every rival that can express it, and on its large input.

use std::hint::black_box;

use ctl_benches::harness::{Job, Measure, Table};
use ctl_benches::suite::{PROGRAMS, Program, Run, Style};

/// The rivals that every version on `ctl` meets. The version that the manual teaches meets them all.
const MAIN_RIVALS: [Style; 3] = [Style::BoxedCps, Style::Corosensei, Style::Plain];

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
        for (rival_style, rival) in &rivals {
            if *style == Style::Ctl || MAIN_RIVALS.contains(rival_style) {
                let row = table.row(&title(program, n, *style), measure);
                row.beside(rival_style.label(), rival).at_most(target(
                    program,
                    *style,
                    *rival_style,
                ));
            }
        }
    }
}

fn title(program: &Program, n: i64, style: Style) -> String {
    match style {
        Style::Ctl => format!("{} {n}", program.name),
        variant => format!("{} {n}, {}", program.name, variant.label()),
    }
}

/// Boxed CPS is a target only where `ctl` really takes a continuation. A call is bound to beat it.
fn target(program: &Program, ours: Style, rival: Style) -> Option<f64> {
    match (program.name, ours, rival) {
        ("nqueens", Style::Ctl, Style::Plain) => Some(1.8),
        ("nqueens", Style::CtlByReturn, Style::Plain) => Some(25.0),
        ("countdown" | "iterator" | "handler_sieve", Style::Ctl, Style::Plain) => Some(1.2),
        ("parsing_dollars", Style::Ctl, Style::Plain) => Some(2.2),
        ("product_early", Style::Ctl, Style::Plain) => Some(0.8),
        ("generator", Style::Ctl, Style::Generator) => Some(0.6),
        (
            "generator" | "resume_nontail" | "triples" | "tree_explore",
            Style::Ctl,
            Style::BoxedCps,
        )
        | (_, Style::CtlSwitching, Style::BoxedCps) => Some(1.0),
        _ => None,
    }
}

fn large(table: &mut Table, program: &Program) {
    let (name, (n, result)) = (program.name, program.large);
    let job = |style: Style| {
        let (id, run) = (
            format!("large/{name}_{}", style.id()),
            program.version(style)?,
        );
        let job = Job::new(&id, n as usize, move |size| {
            let computed = run(size as i64);
            // `--test` passes a smaller size, whose result the suite does not give.
            assert!(
                size as i64 != n || computed == result,
                "{name} {n} gave {computed}"
            );
        });
        Some((style, job.time()))
    };
    let [plain, cps] = [Style::Plain, Style::BoxedCps].map(job);
    // Each version meets the rival that its target names, where it has one.
    let is_held_to_cps = target(program, Style::Ctl, Style::BoxedCps).is_some();
    let versions = [
        (Style::Ctl, if is_held_to_cps { &cps } else { &plain }),
        (Style::CtlSwitching, &cps),
        (Style::CtlMulti, &cps),
    ];
    for (style, rival) in versions {
        if let (Some((_, ours)), Some((rival_style, rival))) = (job(style), rival) {
            let row = table.row(&title(program, n, style), &ours);
            row.beside(rival_style.label(), rival)
                .at_most(target(program, style, *rival_style));
        }
    }
}
