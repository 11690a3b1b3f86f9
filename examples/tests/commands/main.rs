//! The example commands, run as a user runs them.

mod json_items;
mod papers;
mod sudoku;

use std::io::Write;
use std::process::{Child, Command, Stdio};
use std::thread;

/// What a command left behind.
#[derive(Debug, PartialEq)]
struct Finished {
    code: Option<i32>,
    out: String,
    err: String,
}

fn spawn(program: &str, args: &[&str]) -> Child {
    Command::new(program)
        .args(args)
        .stdin(Stdio::piped())
        .stdout(Stdio::piped())
        .stderr(Stdio::piped())
        .spawn()
        .unwrap()
}

fn finish(child: Child) -> Finished {
    let output = child.wait_with_output().unwrap();
    Finished {
        code: output.status.code(),
        out: String::from_utf8(output.stdout).unwrap(),
        err: String::from_utf8(output.stderr).unwrap(),
    }
}

fn run(program: &str, args: &[&str], input: &[u8]) -> Finished {
    let mut child = spawn(program, args);
    let mut stdin = child.stdin.take().unwrap();
    thread::scope(|threads| {
        // The write fails if the command stops reading early, which it may.
        threads.spawn(move || stdin.write_all(input));
        finish(child)
    })
}

impl Finished {
    /// The output of a command that must have succeeded.
    #[track_caller]
    fn success(self) -> String {
        assert_eq!((self.code, &*self.err), (Some(0), ""), "{}", self.out);
        self.out
    }
}

#[test]
fn the_self_checking_programs_pass_all_their_checks() {
    for (program, args, checks) in [
        (env!("CARGO_BIN_EXE_autodiff"), &[][..], 4),
        (env!("CARGO_BIN_EXE_fusion"), &[], 2),
        (env!("CARGO_BIN_EXE_gzip_chunks"), &[], 3),
        (env!("CARGO_BIN_EXE_json_items"), &["--check"], 2),
        (env!("CARGO_BIN_EXE_json_socket"), &["--items", "2"], 3),
        (env!("CARGO_BIN_EXE_kernel"), &[], 3),
        (env!("CARGO_BIN_EXE_mini"), &[], 3),
        (env!("CARGO_BIN_EXE_threads"), &[], 3),
    ] {
        let out = run(program, args, b"").success();
        let passed = out.lines().filter(|line| line.starts_with("ok "));
        assert_eq!(passed.count(), checks, "{out}");
    }
}

#[test]
fn a_socket_is_parsed_in_constant_memory_and_cancelled_cleanly() {
    let peak_kibibytes = |items| {
        let out = run(env!("CARGO_BIN_EXE_json_socket"), &["--items", items], b"").success();
        assert_eq!(out.matches("no lock is poisoned").count(), 2, "{out}");
        let (before, _) = out.split_once(" KiB").unwrap();
        before.rsplit(' ').next().unwrap().parse::<u32>().unwrap()
    };
    // The second array has 7 MB.
    let (small, large) = (peak_kibibytes("2000"), peak_kibibytes("200000"));
    assert!(small > 16 && large <= small + 4, "{small} and {large}");
}
