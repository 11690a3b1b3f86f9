//! What needs a process to itself: ends of the process, limits, memory and allocations.

#![cfg(target_os = "linux")]

mod allocations;
mod endings;
mod memory;
mod panic_abort;
#[cfg(all(feature = "overflow-message", target_env = "gnu"))]
mod plugins;
mod pool;
#[cfg(feature = "overflow-message")]
mod signals;
#[path = "../support/mod.rs"]
mod support;

use std::fs;
use std::os::unix::process::ExitStatusExt;
use std::path::{Path, PathBuf};
use std::process::{Command, ExitStatus};

const MIB: usize = 1 << 20;

/// With 32-bit addresses, under 4,000 stacks fit in a process, and an idle thread keeps 64.
const fn by_width(wide: usize, narrow: usize) -> usize {
    if usize::BITS >= 64 { wide } else { narrow }
}

/// A size from the kernel's account of this process, in bytes.
fn status(field: &str) -> usize {
    let status = fs::read_to_string("/proc/self/status").unwrap();
    let line = status.lines().find(|line| line.starts_with(field)).unwrap();
    line.split_whitespace()
        .nth(1)
        .unwrap()
        .parse::<usize>()
        .unwrap()
        << 10
}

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
    run_alone(test.trim_end_matches("::{{closure}}"), |child| child)
}

/// Runs a test that calls [`in_child`] as that child, in a process that `adjust` has set up.
fn run_alone(test: &str, adjust: impl FnOnce(&mut Command) -> &mut Command) -> Ending {
    let mut child = Command::new(std::env::current_exe().unwrap());
    child.args([test, "--exact", "--nocapture"]);
    child.env("CTL_CHILD", "1").env("RUST_BACKTRACE", "0");
    let output = adjust(&mut child).output().unwrap();
    assert!(String::from_utf8_lossy(&output.stdout).contains("running 1 test"));
    Ending::of(output)
}

/// Builds a crate of these files on `ctl` with one feature, and returns the folder of its programs.
fn build(
    name: &str,
    feature: &str,
    settings: &str,
    files: &[(&str, &str)],
    cargo: &[&str],
) -> PathBuf {
    let (folder, library) = (
        Path::new(env!("CARGO_TARGET_TMPDIR")).join(name),
        env!("CARGO_MANIFEST_DIR"),
    );
    let manifest = format!(
        r#"
        package = {{ name = "{name}", edition = "2024" }}
        dependencies.ctl = {{ path = {library:?}, default-features = false, features = ["{feature}"] }}
        workspace = {{}}
        {settings}
        "#
    );
    fs::create_dir_all(folder.join("src/bin")).unwrap();
    fs::write(folder.join("Cargo.toml"), manifest).unwrap();
    for (file, text) in files {
        fs::write(folder.join("src").join(file), text).unwrap();
    }
    let mut command = Command::new(env!("CARGO"));
    command.args(["--quiet", "--offline"]).args(cargo);
    command
        .current_dir(&folder)
        .env("CARGO_TARGET_DIR", "target");
    assert!(command.status().unwrap().success());
    folder.join("target/debug")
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
