//! What needs a process to itself: ends of the process, limits, memory and allocations.

#![cfg(target_os = "linux")]

mod allocations;
mod endings;
mod memory;
mod panic_abort;
#[path = "../support/mod.rs"]
mod support;

use std::os::unix::process::ExitStatusExt;
use std::process::{Command, ExitStatus};

/// How a child process ended.
struct Ending {
    status: ExitStatus,
    errors: String,
}

/// Runs `f` in a child process, which is this test run again and alone.
fn in_child<F: FnOnce()>(f: F) -> Ending {
    if std::env::var_os("CTL_CHILD").is_some() {
        f();
        std::process::exit(0);
    }
    let test = std::any::type_name::<F>().trim_start_matches("process::");
    let mut child = Command::new(std::env::current_exe().unwrap());
    child.args([
        test.trim_end_matches("::{{closure}}"),
        "--exact",
        "--nocapture",
    ]);
    let output = child
        .env("CTL_CHILD", "1")
        .env("RUST_BACKTRACE", "0")
        .output()
        .unwrap();
    assert!(String::from_utf8_lossy(&output.stdout).contains("running 1 test"));
    Ending::of(output)
}

impl Ending {
    fn of(output: std::process::Output) -> Self {
        let errors = String::from_utf8_lossy(&output.stderr).into_owned();
        Self {
            status: output.status,
            errors,
        }
    }

    #[track_caller]
    fn is_quiet_success(&self) {
        assert!(
            self.status.success() && self.errors.is_empty(),
            "{}: {}",
            self.status,
            self.errors
        );
    }

    #[track_caller]
    fn is_signal(&self, signal: i32, parts: &[&str]) {
        assert_eq!(self.status.signal(), Some(signal), "{}", self.errors);
        assert!(
            parts.iter().all(|part| self.errors.contains(part)),
            "{}",
            self.errors
        );
    }
}
