use ctl_examples::papers::all;

use crate::{Finished, finish, run, spawn};

const PAPERS: &str = env!("CARGO_BIN_EXE_papers");

fn papers(args: &[&str]) -> Finished {
    run(PAPERS, args, b"")
}

fn listed(filters: &[&str]) -> Vec<String> {
    let out = papers(&[&["--list"], filters].concat()).success();
    let name = |line: &str| line.split_whitespace().last().unwrap().to_owned();
    out.lines().map(name).collect()
}

#[test]
fn every_program_gives_its_expected_result() {
    let (out, total) = (papers(&[]).success(), all().len());
    let agreeing = out.lines().filter(|line| line.starts_with("ok "));
    assert_eq!(agreeing.count(), total);
    assert!(out.ends_with(&format!("\n{total} of {total} results agree\n")));
}

#[test]
fn a_line_gives_the_paper_the_section_the_name_and_the_result() {
    let expected = "\
ok    caml-light  5.2    times0_plus_four  0
ok    caml-light  5.2    times_plus_four   4

2 of 2 results agree
";
    assert_eq!(papers(&["plus_four"]).success(), expected);
}

#[test]
fn list_names_every_program() {
    let names: Vec<_> = all().iter().map(|program| program.name).collect();
    assert_eq!(listed(&[]), names);
}

#[test]
fn all_fourteen_exercises_of_the_tutorial_are_there() {
    let number = |name: &String| name.split('_').nth(1).unwrap().parse().unwrap();
    let mut numbers: Vec<u32> = listed(&["exercise"]).iter().map(number).collect();
    numbers.sort_unstable();
    assert_eq!(numbers, Vec::from_iter(1..=14));
}

#[test]
fn filters_add_up_and_forgive_case_and_hyphens() {
    let expected = ["exercise_7_same_fringe", "k_of_k"];
    assert_eq!(listed(&["K of K", "7-Same-Fringe", "k_of_k"]), expected);
}

#[test]
fn a_papers_name_selects_that_paper() {
    let out = papers(&["--list", "caml-light"]).success();
    assert!(out.lines().all(|line| line.starts_with("caml-light ")));
    assert!(out.contains("partial_evaluator"));
}

#[test]
fn show_prints_a_program_with_what_it_calls() {
    let out = papers(&["--show", "times_plus_four"]).success();
    assert!(out.starts_with("// caml-light 5.2, in examples"), "{out}");
    for needed in [
        "use ctl::",
        "fn times0(",
        "fn times(",
        "fn times_plus_four(",
    ] {
        assert!(out.contains(needed), "{needed} is missing from:\n{out}");
    }
    assert!(!out.contains("fn times0_plus_four("));
}

#[test]
fn an_unknown_name_gets_the_nearest_ones() {
    for args in [
        &["sprnitf"][..],
        &["--list", "sprnitf"],
        &["--show", "sprnitf"],
    ] {
        let Finished { code, out, err } = papers(args);
        assert_eq!((code, &*out), (Some(2), ""));
        let expected = "error: no program is named `sprnitf`\nnearest: sprintf, ";
        assert!(err.starts_with(expected), "{err}");
    }
}

#[test]
fn help_says_which_results_are_not_the_papers() {
    let short = papers(&["-h"]).success();
    assert!(short.contains("with the expected one"), "{short}");
    let long = papers(&["--help"]).success();
    assert!(long.contains("project's own"), "{long}");
}

#[test]
fn wrong_flags_are_refused() {
    for args in [&["--lsit"][..], &["--show"], &["--show", "state", "--list"]] {
        let Finished { code, out, err } = papers(args);
        assert_eq!((code, &*out), (Some(2), ""));
        assert!(err.contains("--help"), "{err}");
    }
}

#[test]
fn a_reader_that_leaves_early_is_no_error() {
    for args in [
        &["tutorial"][..],
        &["--list"],
        &["--show", "state"],
        &["--help"],
    ] {
        let mut child = spawn(PAPERS, args);
        drop(child.stdout.take());
        finish(child).success();
    }
}

#[cfg(target_os = "linux")]
#[test]
fn output_that_cannot_be_written_is_an_error() {
    let full = std::fs::File::create("/dev/full").unwrap();
    let mut command = std::process::Command::new(PAPERS);
    let output = command.arg("--list").stdout(full).output().unwrap();
    assert_eq!(output.status.code(), Some(1));
    assert!(output.stderr.starts_with(b"error: cannot write the output"));
}
