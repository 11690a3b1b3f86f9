//! Programs that must not compile, each with a twin that does.
//!
//! `ui/GROUP/NAME.rs` is rejected with the message in `NAME.stderr`, and `NAME.ok.rs` compiles and
//! runs. `CTL_UI=GROUP` picks one group, and `TRYBUILD=overwrite` records the messages anew.

use std::path::{Path, PathBuf};
use std::process::Command;
use std::{env, fs};

/// The compiler whose wording is on record. Any other must reject the same programs, in its words.
const RECORDED_WITH: &str = "rustc 1.95.";

/// Set in the child process that checks copies of the cases, whatever their messages.
const COPIES: &str = "CTL_UI_COPIES";

fn entries(folder: &Path) -> Vec<PathBuf> {
    let mut paths: Vec<_> = fs::read_dir(folder)
        .unwrap()
        .map(|entry| entry.unwrap().path())
        .collect();
    paths.sort();
    paths
}

fn is_selected(group: &str) -> bool {
    let gated = [
        ("generator_macro", cfg!(feature = "macros")),
        ("stage", cfg!(feature = "compile")),
        ("code", cfg!(feature = "compile")),
    ];
    let is_built = !gated.contains(&(group, false));
    is_built && env::var("CTL_UI").map_or(true, |wanted| wanted == group)
}

fn rejected_programs() -> Vec<PathBuf> {
    let is_rejected = |path: &PathBuf| {
        let name = path.to_str().unwrap();
        name.ends_with(".rs") && !name.ends_with(".ok.rs")
    };
    entries(Path::new("tests/ui"))
        .iter()
        .filter(|group| is_selected(group.file_name().unwrap().to_str().unwrap()))
        .flat_map(|group| entries(group))
        .filter(is_rejected)
        .collect()
}

/// Messages also differ when the standard library's source is installed, since they quote it.
fn wording_is_on_record() -> bool {
    let ask = |flag| {
        let rustc = env::var_os("RUSTC").unwrap_or("rustc".into());
        String::from_utf8(Command::new(rustc).arg(flag).output().unwrap().stdout).unwrap()
    };
    let source = Path::new(ask("--print=sysroot").trim()).join("lib/rustlib/src/rust/library");
    ask("--version").starts_with(RECORDED_WITH) && !source.exists()
}

#[test]
fn misuse_is_rejected_and_its_twin_accepted() {
    let copies = env::var_os(COPIES).map(PathBuf::from);
    if copies.is_none() && !wording_is_on_record() {
        let copies = tempfile::tempdir().unwrap();
        let child = Command::new(env::current_exe().unwrap())
            .env(COPIES, copies.path())
            .env("TRYBUILD", "overwrite")
            .status();
        return assert!(child.unwrap().success());
    }

    let programs = rejected_programs();
    assert!(!programs.is_empty(), "no case is selected");
    let cases = trybuild::TestCases::new();
    for (index, program) in programs.iter().enumerate() {
        cases.pass(program.with_extension("ok.rs"));
        match &copies {
            None => cases.compile_fail(program),
            Some(folder) => {
                let copy = folder.join(format!(
                    "{index}_{}",
                    program.file_name().unwrap().display()
                ));
                fs::copy(program, &copy).unwrap();
                cases.compile_fail(copy);
            }
        }
    }
}
