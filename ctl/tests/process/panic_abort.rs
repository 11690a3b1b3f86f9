//! A program built with `panic = "abort"`, where nothing can be unwound.

use std::fs;
use std::path::Path;
use std::process::Command;

use crate::Ending;

const PROGRAM: &str = r#"
use ctl::{Cont, Generator, abort, multi, reset, scope, shift};

struct Loud;
impl Drop for Loud {
    fn drop(&mut self) { eprintln!("dropped") }
}

fn main() {
    match std::env::args().nth(1).unwrap().as_str() {
        "leaks" => {
            let endless = Generator::new(|out| { let _frame = Loud; loop { out.yield_(1) } });
            assert_eq!(endless.take(3).sum::<i32>(), 3);
            reset(|p| { let _frame = Loud; shift(p, |k: Cont<(), _>| drop(k.detach())) });
            let borrowed_by_the_frames = Loud;
            multi::reset(move |p| {
                let _frame = (Loud, &borrowed_by_the_frames);
                multi::shift0(p, |k: multi::Cont<(), _>| drop(k.detach()))
            });
            ctl::atm::reset(|t| ctl::atm::shift::<(), (), ()>(t, drop));
        }
        "finishes" => {
            assert_eq!(multi::reset(|p| multi::shift(p, |k| k.resume(1) + k.resume(2))), 3);
            assert_eq!(scope(|s| s.generator(|out| out.yield_(1)).count()), 1);
            scope(|s| drop(s.generator(|out| out.yield_(1))));
        }
        "abort" => reset(|p| abort(p, ())),
        "drop" => reset(|p| shift(p, |k: Cont<(), _>| drop(k))),
        "multi" => multi::reset(|p| multi::shift0(p, |k: multi::Cont<(), _>| drop(k))),
        "scoped" => scope(|s| s.generator(|out| out.yield_(())).next().unwrap()),
        "kept" => scope(|s| reset(|p| shift(p, |k: Cont<(), _>| drop(s.keep(k))))),
        _ => unreachable!(),
    }
}
"#;

#[test]
fn what_borrows_nothing_leaks_and_any_other_discard_ends_the_process() {
    let folder = Path::new(env!("CARGO_TARGET_TMPDIR")).join("panic-abort");
    let library = env!("CARGO_MANIFEST_DIR");
    let manifest = format!(
        r#"
        package = {{ name = "aborting", edition = "2024" }}
        dependencies.ctl = {{ path = {library:?}, default-features = false, features = ["fast-discard"] }}
        profile.dev = {{ panic = "abort", opt-level = 1, debug = false }}
        workspace = {{}}
        "#
    );
    fs::create_dir_all(folder.join("src")).unwrap();
    fs::write(folder.join("Cargo.toml"), manifest).unwrap();
    fs::write(folder.join("src/main.rs"), PROGRAM).unwrap();
    let mut cargo = Command::new(env!("CARGO"));
    cargo.args(["build", "--quiet", "--offline", "--target-dir", "target"]);
    assert!(cargo.current_dir(&folder).status().unwrap().success());

    let run = |case| {
        Ending::of(
            Command::new(folder.join("target/debug/aborting"))
                .arg(case)
                .output()
                .unwrap(),
        )
    };
    run("leaks").is_quiet_success();
    run("finishes").is_quiet_success();
    for case in ["abort", "drop", "multi", "scoped", "kept"] {
        run(case).is_signal(
            libc::SIGABRT,
            &["cannot discard a continuation under `panic = \"abort\"`"],
        );
    }
}
