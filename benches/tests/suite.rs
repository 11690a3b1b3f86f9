//! Every version of every program gives the suite's results, and the `suite` command runs them.

use std::process::{Command, Output};

use ctl_benches::suite::{PROGRAMS, Style};

#[test]
fn every_version_gives_the_small_result() {
    for program in PROGRAMS {
        let (n, result) = program.small;
        for (style, run) in program.versions {
            assert_eq!(run(n), result, "{} as {style:?}", program.name);
        }
    }
}

#[test]
fn every_version_agrees_with_plain_code_from_zero_up() {
    for program in PROGRAMS {
        let plain = program.version(Style::Plain).unwrap();
        for n in 0..8 {
            for (style, run) in program.versions {
                assert_eq!(run(n), plain(n), "{}({n}) as {style:?}", program.name);
            }
        }
    }
}

#[test]
fn every_program_has_ctl_first_and_a_boxed_rival() {
    for program in PROGRAMS {
        assert_eq!(program.versions[0].0, Style::Ctl, "{}", program.name);
        assert!(
            program.version(Style::BoxedCps).is_some(),
            "{}",
            program.name
        );
        assert!(program.large.0 <= program.limit, "{}", program.name);
    }
}

fn suite(arguments: &str) -> Output {
    Command::new(env!("CARGO_BIN_EXE_suite"))
        .args(arguments.split_whitespace())
        .output()
        .unwrap()
}

#[test]
fn the_command_prints_only_the_result() {
    for arguments in ["handler_sieve 100", "handler_sieve 100 --with boxed_cps"] {
        let output = suite(arguments);
        assert!(output.status.success(), "{output:?}");
        assert_eq!(output.stdout, b"1060\n");
        assert_eq!(output.stderr, b"");
    }
}

#[test]
fn the_command_explains_bad_arguments() {
    for (arguments, explanation) in [
        ("", "Usage: suite"),
        ("countdown", "<N>"),
        ("count_down 5", "a similar value exists: 'countdown'"),
        ("countdown five", "invalid value 'five'"),
        ("countdown 99999999999999999999", "too large"),
        ("countdown -1", "takes an input from 0 to"),
        ("fibonacci_recursive 93", "from 0 to 92, not 93"),
        (
            "handler_sieve 5 --with genawaiter",
            "it has ctl, ctl_switching, boxed_cps, corosensei, plain",
        ),
    ] {
        let output = suite(arguments);
        let message = String::from_utf8_lossy(&output.stderr);
        assert_eq!(output.status.code(), Some(2), "{arguments}");
        assert_eq!(output.stdout, b"", "{arguments}");
        assert!(message.contains(explanation), "{arguments}: {message}");
    }
}
