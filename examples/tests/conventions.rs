//! What every example command does alike. The packages under `examples` share this file, and Cargo
//! tells it the binaries of each.

use std::process::{Command, Stdio};
use std::{env, io};

const MANUAL: &str = include_str!("../../docs/examples.md");

/// Arguments with which a command prints something, with no input.
fn work_for(name: &str) -> &'static [&'static str] {
    match name {
        "calculus" => &["eval", "-e", "1"],
        "json_items" => &["--check"],
        "json_socket" => &["--items", "2"],
        "sudoku" => &["puzzles/hard.txt"],
        _ => &[],
    }
}

fn closed_pipe() -> Stdio {
    let (_reader, writer) = io::pipe().unwrap();
    writer.into()
}

#[test]
fn each_command_is_listed_helps_refuses_unknown_arguments_and_ends_quietly_on_a_closed_pipe() {
    let binaries = Vec::from_iter(env::vars_os().filter_map(|(variable, path)| {
        let name = variable.to_str()?.strip_prefix("CARGO_BIN_EXE_")?;
        Some((name.to_owned(), path))
    }));
    assert!(!binaries.is_empty(), "run this through `cargo test`");

    for (name, path) in binaries {
        let run = |arguments: &[&str], out: Stdio| {
            let mut command = Command::new(&path);
            let output = command.args(arguments).stdout(out).output().unwrap();
            let [out, err] =
                [output.stdout, output.stderr].map(|it| String::from_utf8(it).unwrap());
            (output.status.code(), out, err)
        };
        assert!(MANUAL.contains(&format!("--bin {name}")), "{name}");

        let (status, out, err) = run(&["--help"], Stdio::piped());
        assert_eq!((status, &*err), (Some(0), ""), "{name}");
        assert!(out.contains(&format!("Usage: {name}")), "{out}");

        for unknown in [&["--no-such-option"][..], &["no-such", "arguments"]] {
            let (status, out, err) = run(unknown, Stdio::piped());
            assert_eq!((status, &*out), (Some(2), ""), "{name}: {err}");
            assert!(err.starts_with("error: "), "{name}: {err}");
        }

        for arguments in [work_for(&name), &["--help"]] {
            let (status, _, err) = run(arguments, closed_pipe());
            assert_eq!((status, &*err), (Some(0), ""), "{name} {arguments:?}");
        }
    }
}
