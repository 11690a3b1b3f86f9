//! What `compile` does to its process, and makes of its surroundings. Each case runs in a child.

use std::ffi::OsStr;
use std::process::Command;
use std::sync::Mutex;
use std::{env, panic, thread};

use ctl::stage::code;

use crate::batch::panic_message;

const IS_CHILD: &str = "CTL_TEST_CHILD";

/// Runs one of the ignored tests below in a process that has these variables, and gives its output.
fn run_child(test: &str, variables: &[(&str, &OsStr)]) -> String {
    let output = Command::new(env::current_exe().unwrap())
        .args(["--ignored", "--exact", "--nocapture"])
        .arg(format!("environment::{test}"))
        .envs(variables.iter().copied())
        .env(IS_CHILD, "")
        .env("RUST_BACKTRACE", "0")
        .output()
        .unwrap();
    let said = String::from_utf8_lossy(&[output.stdout, output.stderr].concat()).into_owned();
    assert!(
        output.status.success() && said.contains("1 passed"),
        "{said}"
    );
    said
}

/// Defines tests that do nothing, unless `run_child` starts them.
macro_rules! children {
    ($($(#[$attribute:meta])* fn $name:ident() $body:block)*) => {$(
        #[test]
        #[ignore = "runs as a child of another test"]
        $(#[$attribute])*
        fn $name() {
            if env::var_os(IS_CHILD).is_some() $body
        }
    )*};
}

children! {
    fn child_fails() {
        let error = code!(|n: u32| n + 1).compile().unwrap_err();
        assert!(error.message().contains(&env::var("EXPECTED").unwrap()), "{error}");
        assert!(error.code().contains("n + 1u32"));
    }

    fn child_compiles() {
        assert_eq!(code!(|n: u32| n + 1).compile().unwrap()(1), 2);
    }

    #[cfg(target_os = "linux")]
    fn child_compiles_under_an_address_limit() {
        let limit = libc::rlimit { rlim_cur: 1500 << 20, rlim_max: 1500 << 20 };
        // SAFETY: the argument is a valid limit.
        assert_eq!(unsafe { libc::setrlimit(libc::RLIMIT_AS, &limit) }, 0);
        child_compiles();
    }

    fn child_compiles_in_threads() {
        let adder = |n: u32| thread::spawn(move || code!(|x: u32| x + n).compile().unwrap());
        let adders = [1, 2, 1, 2, 1, 2].map(adder).map(|thread| thread.join().unwrap());
        assert_eq!(adders.map(|add| add(10)), [11, 12, 11, 12, 11, 12]);
        assert!(code!(|s: String| [s, s]).compile().is_err());
    }

    fn child_prints() {
        let print = code!(|n: u8| print!("<{}>", n)).compile().unwrap();
        let print_line = code!(|| println!("end")).compile().unwrap();
        for n in [1, 2] {
            print!("n=");
            print(n);
        }
        print!(" the ");
        print_line();
        print(3);
    }

    fn child_panics() {
        static SEEN: Mutex<Vec<String>> = Mutex::new(Vec::new());
        struct CallsOnDrop(fn(bool));
        impl Drop for CallsOnDrop {
            fn drop(&mut self) {
                panic_message(|| self.0(false));
            }
        }

        let fail = code!(|is_spawned: bool| if is_spawned {
            drop(std::thread::spawn(|| panic!("over there")).join());
        } else {
            panic!("here");
        });
        let fail = fail.compile().unwrap();
        panic_message(|| fail(false));

        panic::set_hook(Box::new(|panic| {
            let at = panic.location().unwrap();
            SEEN.lock().unwrap().push(format!("{}:{}", at.file(), at.line()));
        }));
        fail(true);
        // Were the hook wrapped anew for each, this many would overflow the stack.
        (0..20_000).for_each(|_| drop(panic_message(|| fail(false))));
        panic_message(|| {
            let _calls = CallsOnDrop(fail);
            panic!("in the host")
        });
        drop(panic::take_hook());

        let mut seen = SEEN.lock().unwrap();
        assert_eq!(seen.len(), 20_002);
        seen.dedup();
        assert_eq!(seen[..2], ["generated.rs:3", "generated.rs:5"]);
        assert!(seen[2].starts_with(file!()));
    }
}

#[track_caller]
fn expect_failure(variable: &str, value: impl AsRef<OsStr>, message: &str) {
    let variables = [(variable, value.as_ref()), ("EXPECTED", message.as_ref())];
    run_child("child_fails", &variables);
}

#[test]
fn a_missing_or_wrong_compiler_is_named() {
    expect_failure("RUSTC", "no-such-rustc", "cannot run the compiler");
    if cfg!(unix) {
        expect_failure("RUSTC", env!("CARGO"), "--version` says `cargo 1.");
    }
}

#[test]
fn a_stack_size_that_is_meant_for_the_program_does_not_reach_rustc() {
    for size in ["65536", "small"] {
        run_child("child_compiles", &[("RUST_MIN_STACK", size.as_ref())]);
    }
}

#[test]
#[cfg(target_os = "linux")]
fn a_small_function_compiles_under_an_address_limit() {
    run_child("child_compiles_under_an_address_limit", &[]);
}

#[test]
fn output_without_a_newline_keeps_its_place() {
    assert!(run_child("child_prints", &[]).contains("n=<1>n=<2> the end\n<3>"));
}

#[test]
fn a_panic_is_reported_once_at_its_generated_line() {
    let said = run_child("child_panics", &[]);
    let reports = Vec::from_iter(said.lines().filter(|line| line.contains("panicked at")));
    let [by_the_default_hook, while_unwinding] = reports[..] else {
        panic!("{said}")
    };
    assert!(by_the_default_hook.ends_with("panicked at generated.rs:5:9:"));
    assert!(while_unwinding.ends_with("panicked at generated.rs:5:9:"));
}

#[test]
fn no_folder_is_left_and_a_library_only_until_the_next_run() {
    let folder = tempfile::tempdir().unwrap();
    let variables = ["TMPDIR", "TMP"].map(|name| (name, folder.path().as_os_str()));
    for _ in 0..2 {
        run_child("child_compiles", &variables);
        let left = Vec::from_iter(folder.path().read_dir().unwrap().map(Result::unwrap));
        assert!(left.len() <= usize::from(cfg!(windows)), "{left:?}");
        assert!(left.iter().all(|entry| entry.path().is_file()), "{left:?}");
    }
}

/// These need `sh`, or Unix's paths.
#[cfg(unix)]
mod unix {
    use std::fs;
    use std::os::unix::ffi::OsStrExt;
    use std::os::unix::fs::PermissionsExt;
    use std::path::{Path, PathBuf};

    use super::*;

    /// A compiler that runs `script` before each build. There, `$out` is the library, `$root` its
    /// crate's root, and `$log` a file beside the compiler.
    fn compiler_with(script: &str, folder: &Path) -> PathBuf {
        let (path, real) = (folder.join("rustc"), env::var("RUSTC"));
        let real = real.as_deref().unwrap_or("rustc");
        let script = format!(
            r#"#!/bin/sh
            for out; do :; done
            root="$(dirname "$out")/lib.rs" log="$(dirname "$0")/log"
            case "$*" in *opt-level=3*) {script} ;; esac
            exec "{real}" "$@""#
        );
        fs::write(&path, script).unwrap();
        fs::set_permissions(&path, fs::Permissions::from_mode(0o700)).unwrap();
        path
    }

    #[test]
    fn each_source_is_built_once_in_a_private_folder() {
        let folder = tempfile::tempdir().unwrap();
        let rustc = compiler_with(r#"ls -ld "$(dirname "$out")" >> "$log""#, folder.path());
        run_child("child_compiles_in_threads", &[("RUSTC", rustc.as_ref())]);
        let log = fs::read_to_string(folder.path().join("log")).unwrap();
        assert_eq!(log.lines().count(), 3, "{log}");
        let is_private = |line: &str| line.starts_with("drwx------") && line.contains("/ctl-");
        assert!(log.lines().all(is_private), "{log}");
    }

    #[test]
    fn a_library_of_another_signature_or_another_build_is_not_called() {
        let folder = tempfile::tempdir().unwrap();
        for edit in ["s/u32/u16/g", "s/\"ctl-/\"other-/"] {
            let script = format!(
                r#"for file in "$root" "${{root%lib.rs}}generated.rs"; do
                    sed '{edit}' "$file" > "$log" && cp "$log" "$file"
                done"#
            );
            let rustc = compiler_with(&script, folder.path());
            expect_failure("RUSTC", rustc, "did not prove its compiler and signature");
        }
    }

    #[test]
    fn a_compiler_that_crashes_gets_a_larger_stack() {
        let folder = tempfile::tempdir().unwrap();
        let script = r#"[ "$RUST_MIN_STACK" -gt 300000000 ] || kill -ABRT $$"#;
        let rustc = compiler_with(&format!("ulimit -c 0; {script}"), folder.path());
        let crashed = "rustc crashed, even with RUST_MIN_STACK=268435456,";
        expect_failure("RUSTC", &rustc, crashed);
        let larger = ("RUST_MIN_STACK", "300000001".as_ref());
        run_child("child_compiles", &[("RUSTC", rustc.as_ref()), larger]);
    }

    #[test]
    fn a_temporary_folder_works_or_is_named() {
        let parent = tempfile::tempdir().unwrap();
        let folder = |name: &[u8]| {
            let path = parent.path().join(OsStr::from_bytes(name));
            // Some file systems refuse a name that is not UTF-8.
            let _ = fs::create_dir(&path);
            path
        };
        for name in [&b"\xff"[..], b"a$LIB", b"${ORIGIN}", b"no/such"] {
            expect_failure("TMPDIR", folder(name), "; set TMPDIR to");
        }
        let odd = folder("a b=c,$5 é".as_bytes());
        run_child("child_compiles", &[("TMPDIR", odd.as_ref())]);

        // A folder where nothing may run shows as a library that does not load.
        let rustc = compiler_with(r#"echo > "$out"; exit"#, parent.path());
        expect_failure("RUSTC", rustc, "; set TMPDIR to");
    }
}
